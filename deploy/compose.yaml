# Three nodes and a coordinator over mutual TLS. `make up` builds the image, fills
# ACTC_DIR with certificates and folders, and starts this.

x-actc: &actc
  image: ${ACTC_IMAGE:-actc}
  user: ${ACTC_USER:-65532:65532}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  dns: 127.0.0.1 # so that the name of a stopped node is not looked up outside

x-node: &node
  <<: *actc
  command: node --listen :7000 --tls /tls --state /state --data /data
  restart: unless-stopped
  healthcheck:
    test: [CMD, /actc, health, "localhost:7000", --tls, /tls]
    interval: 3s
    timeout: 5s

services:
  node1:
    <<: *node
    volumes:
      - ${ACTC_DIR:-./run}/certs/node1:/tls:ro
      - ${ACTC_DIR:-./run}/data/node1:/data:ro
      - ${ACTC_DIR:-./run}/state/node1:/state
  node2:
    <<: *node
    volumes:
      - ${ACTC_DIR:-./run}/certs/node2:/tls:ro
      - ${ACTC_DIR:-./run}/data/node2:/data:ro
      - ${ACTC_DIR:-./run}/state/node2:/state
  node3:
    <<: *node
    volumes:
      - ${ACTC_DIR:-./run}/certs/node3:/tls:ro
      - ${ACTC_DIR:-./run}/data/node3:/data:ro
      - ${ACTC_DIR:-./run}/state/node3:/state

  coordinator:
    <<: *actc
    command: ${ACTC_COMMAND:-run /scenario.yaml} --hosts node1:7000,node2:7000,node3:7000 --tls /tls --out /out
    volumes:
      - ${ACTC_DIR:-./run}/certs:/tls:ro
      - ${ACTC_DIR:-./run}/out:/out
      - ./scenario.yaml:/scenario.yaml:ro
    depends_on:
      node1: {condition: service_healthy}
      node2: {condition: service_healthy}
      node3: {condition: service_healthy}

networks:
  default:
    internal: true
