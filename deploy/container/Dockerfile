# From the project's root: docker build -f deploy/container/Dockerfile -t tappet .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /tappet ./cmd/tappet && mkdir /data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /tappet /tappet
COPY --from=build --chown=65532:65532 /data /data
COPY --from=build --chown=65532:65532 /data /tmp
USER 65532:65532
ENV TAPPET_LOG_FORMAT=json
WORKDIR /data
VOLUME /data
EXPOSE 4222 8420
ENTRYPOINT ["/tappet"]
CMD ["help"]
