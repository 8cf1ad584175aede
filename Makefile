# build and test need only Go and make. "make help" lists the targets.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
PLATFORMS ?= linux/amd64 linux/arm64 linux/arm darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
FUZZTIME ?= 5s
DIST = dist

export CGO_ENABLED = 0
# The first Raspberry Pi and the Zero are ARMv6, and Go would build for ARMv7.
export GOARM ?= 6
BUILD = go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
# What an archive holds beside the program: the manual, and all that it links to.
PACKED = $(wildcard README.md LICENSE docs examples/*.yaml examples/*.csv deploy/actc-node.service \
	*/example_test.go */*/example_test.go)
MODULES = . tools test/browser
TAGS = browser,docker,qemu
LINTER = bin/golangci-lint
CHECKSUM_TREE = git ls-files -z --cached --others --exclude-standard | xargs -0 cksum

.PHONY: build help test race lint generate check-generated fuzz bench soak dist \
	test-browser test-docker test-qemu compose-up compose-down clean

build: ## Build bin/actc, a static program
	$(BUILD) -o bin/actc ./cmd/actc

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-16s %s\n", $$1, $$2 }' Makefile

test: ## Run the tests
	go test ./...

race: ## Run the tests under the race detector (needs a C compiler)
	CGO_ENABLED=1 go test -race ./...

$(LINTER): tools/lint/go.mod tools/lint/go.sum
	go build -C tools/lint -ldflags '-s -w' -o $(CURDIR)/$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

lint: $(LINTER) ## Check the format, vet and lint every module, tests included
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt -w on: $$unformatted"; exit 1; }
	for module in $(MODULES); do \
		(cd $$module && go vet -tags $(TAGS) ./... && "$(CURDIR)/$(LINTER)" run --allow-parallel-runners ./...) || exit 1; \
	done

generate: ## Generate messages/ from proto/, and the example table
	go generate ./...

check-generated: ## Fail if generate changes anything
	@before=$$($(CHECKSUM_TREE)) && go generate ./... && test "$$before" = "$$($(CHECKSUM_TREE))" || \
		{ echo "generated files are out of date: run make generate and commit them"; exit 1; }

fuzz: ## Run every fuzz target for FUZZTIME
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9_]*' . | while IFS=': ' read -r file _ target; do \
		echo "$$target in $${file%/*}"; \
		go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x "$${file%/*}" || exit 1; \
	done

bench: ## Measure speed and memory
	go test -run '^$$' -bench . -p 1 -timeout 1h ./network/ ./test/...

soak: ## Simulate 10,000 random fault schedules
	ACTC_SCHEDULES=10000 go test -run Schedules -timeout 1h ./network/... ./internal/online

dist: ## Build an archive for each of PLATFORMS, and checksums, in dist/ (needs zip)
	rm -rf "$(DIST)"/actc-*
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=actc-$(or $(VERSION),devel)-$$os-$$arch; \
		mkdir -p "$(DIST)/$$name"; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o "$(DIST)/$$name/" ./cmd/actc; \
		tar -cf - $(PACKED) | tar -C "$(DIST)/$$name" -xf -; \
		(cd "$(DIST)" && if [ $$os = windows ]; then zip -qr $$name.zip $$name; else tar -czf $$name.tar.gz $$name; fi); \
		rm -r "$(DIST)/$$name"; \
	done
	cd "$(DIST)" && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) actc-* > SHA256SUMS

test-browser: ## Test the report and the live page (needs Chromium)
	cd test/browser && go test -tags browser ./...

test-docker: ## Test the Compose deployment (needs Docker)
	go test -tags docker ./test/compose/

test-qemu: ## Have arm, arm64 and amd64 nodes learn together (needs qemu-user)
	go test -tags qemu -run Qemu ./test/hosts/

compose-up: ## Build and start three nodes and a coordinator in Docker
	$(MAKE) -C deploy up

compose-down: ## Stop and remove them
	$(MAKE) -C deploy down

clean: ## Remove what build and dist made
	rm -rf bin dist
