# "make up" needs Go, Docker and Compose. It pulls no image.

export COMPOSE_PROJECT_NAME ?= actc
export ACTC_IMAGE ?= actc
export ACTC_DIR ?= $(CURDIR)/run
# The containers run as you, so that the keys and the results are yours; but never as root.
ROOT := $(filter 0,$(shell id -u))
export ACTC_USER ?= $(if $(ROOT),65532:65532,$(shell id -u):$(shell id -g))

COMPOSE ?= $(shell docker compose version >/dev/null 2>&1 && echo docker compose || echo docker-compose)
NODES = node1 node2 node3

.PHONY: up down logs image

up: image ## Build, and start the nodes and the coordinator
	cd "$(ACTC_DIR)" && mkdir -p certs out $(NODES:%=state/%) $(NODES:%=data/%)
	$(if $(ROOT),cd "$(ACTC_DIR)" && chown -R $(ACTC_USER) certs out state)
	docker run --rm --network none --user $(ACTC_USER) --volume "$(ACTC_DIR)/certs:/certs" $(ACTC_IMAGE) \
		certs --out /certs $(NODES:%=--hosts %) >/dev/null
	$(COMPOSE) up --detach
	@echo 'Follow the run with: make -C "$(CURDIR)" logs'
	@echo 'Its report will be $(ACTC_DIR)/out/report.html'

down: ## Stop and remove the containers; ACTC_DIR stays
	$(COMPOSE) down --remove-orphans

logs: ## Follow the coordinator to the end of its run
	$(COMPOSE) logs --follow coordinator

image: ## Build the image
	CGO_ENABLED=0 GOOS=linux go build -trimpath -ldflags '-s -w' -o "$(ACTC_DIR)/image/actc" ../cmd/actc
	chmod 755 "$(ACTC_DIR)/image/actc"
	docker build --quiet --tag $(ACTC_IMAGE) --file Dockerfile "$(ACTC_DIR)/image"
