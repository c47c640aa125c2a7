FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/tlve \
    && /opt/tlve/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data tlve \
    && install --directory --owner tlve --group tlve --mode 700 /data
COPY --from=build /opt/tlve /opt/tlve
# The home folder takes the compiled kernel and the font caches.
ENV PATH=/opt/tlve/bin:$PATH HOME=/data TLVE_DATA_DIR=/data TLVE_PRODUCTION=true
USER 10001
WORKDIR /data
# A new volume starts with this. On another kind of processor the first run compiles again.
RUN tlve compile
EXPOSE 8000
CMD ["tlve", "web"]
