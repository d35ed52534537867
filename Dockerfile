FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/theme theme
COPY --from=build /app/examples/demo examples/demo
# The user "node", by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 3000 9464
# Mount your project here, or copy it here in an image of your own.
WORKDIR /project
ENTRYPOINT ["node", "/app/bin/coppice.js"]
