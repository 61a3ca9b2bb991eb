# One image for masters, workers and the command. From the repository's root:
#   docker build -f deploy/Dockerfile -t superstep .
ARG NODE_IMAGE=node:24-bookworm-slim

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE} AS build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# Packing builds, and leaves package.json as the one list of what ships.
RUN npm pack --loglevel=warn && tar -xzf superstep-*.tgz

FROM ${NODE_IMAGE}
COPY --from=dependencies /source/node_modules /opt/superstep/node_modules
COPY --from=build /source/package /opt/superstep
# A new volume takes the owner of the folder it is mounted on.
RUN chmod +x /opt/superstep/dist/cli/main.js \
    && ln -s /opt/superstep/dist/cli/main.js /usr/local/bin/superstep \
    && mkdir -p /data/.store /secrets \
    && chown 1000:1000 /data /data/.store /secrets
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 7470 7471
ENTRYPOINT ["superstep"]
CMD ["--help"]
