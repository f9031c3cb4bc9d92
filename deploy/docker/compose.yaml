# docker compose up --detach --scale worker=4
# docker compose exec coordinator orbitgen submit lc 12 --wait --connect /access/access.json
services:
  coordinator:
    image: ${ORBITGEN_IMAGE:-orbitgen}
    build:
      context: ../..
      dockerfile: deploy/docker/Dockerfile
      args:
        - BUILD_IMAGE
        - RUNTIME_IMAGE
    command: serve --listen 0.0.0.0:7465 --page 0.0.0.0:7466 --advertise coordinator --access-dir /access
    ports:
      # The page needs no token, so it is published on loopback only.
      - 127.0.0.1:${ORBITGEN_PAGE_PORT:-7466}:7466
    volumes:
      - store:/data
      - access:/access
    healthcheck:
      test: [CMD, orbitgen, status, --connect, /access/access.json]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  worker:
    image: ${ORBITGEN_IMAGE:-orbitgen}
    pull_policy: never
    command: work --connect /access/access.json --threads ${ORBITGEN_THREADS:-1}
    volumes:
      - access:/access:ro
    depends_on:
      coordinator:
        condition: service_healthy
    restart: unless-stopped

volumes:
  store:
  access:
