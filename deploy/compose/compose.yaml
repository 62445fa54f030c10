# A server for this machine. In this folder:
#
#   docker compose up --detach
#   export PERMEA_SERVER=127.0.0.1:50051 PERMEA_TOKEN=$(docker compose exec -T permea cat token)
services:
  permea:
    image: permea
    build:
      context: ../..
    environment:
      PERMEA_HTTP: 0.0.0.0:8080
    # Without an address, Docker would publish these to the network, past the host's firewall.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080
    volumes:
      - data:/data
    restart: unless-stopped
    # Running jobs are stored before the server exits.
    stop_grace_period: 2m
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
    name: permea-data
