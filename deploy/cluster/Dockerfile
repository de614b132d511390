# The images of compose.yaml. The context is the project's root.

FROM debian:12 AS build
WORKDIR /source
COPY . .
RUN ./run package

# Kamailio as the core and dispatcher.
FROM debian:12-slim AS core
RUN apt-get update \
 && apt-get install --yes --no-install-recommends kamailio \
 && rm -rf /var/lib/apt/lists/*
COPY deploy/kamailio.cfg /etc/kamailio/kamailio.cfg
USER kamailio
ENTRYPOINT ["/usr/sbin/kamailio", "-f", "/etc/kamailio/kamailio.cfg", "-DD", "-E", "-Y", "/tmp"]

# mcpttd and its tools. The secrets that the package makes must not stay in an image, which many may share.
FROM debian:12-slim AS node
COPY --from=build /source/build/packages/*.deb /tmp/packages/
RUN apt-get update \
 && apt-get install --yes --no-install-recommends ca-certificates /tmp/packages/*.deb \
 && rm -rf /var/lib/apt/lists/* /tmp/packages \
 && rm /etc/mcpttd/admin.token /etc/mcpttd/read.token /etc/mcpttd/token.secret
USER mcpttd
WORKDIR /var/lib/mcpttd
CMD ["mcpttd", "--config", "/etc/mcpttd/mcpttd.toml"]
