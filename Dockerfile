FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/fairhaul \
    && /opt/fairhaul/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && /opt/fairhaul/bin/pip uninstall --yes pip setuptools

FROM python:3.11-slim-bookworm
# The terrain reader's wheel needs libexpat, and does not bring it.
RUN apt-get update && apt-get install --yes --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*
RUN useradd --system --uid 10001 --create-home fairhaul && install -d -o fairhaul /data
COPY --from=build /opt/fairhaul /opt/fairhaul
# The kernels are compiled for this processor. Name a newer one, such as x86-64-v3, if every host has it.
ARG CPU=generic
ENV PATH=/opt/fairhaul/bin:$PATH \
    NUMBA_CACHE_DIR=/home/fairhaul/kernels \
    NUMBA_CPU_NAME=$CPU \
    NUMBA_CPU_FEATURES="" \
    FAIRHAUL_DATABASE_URL=sqlite:////data/fairhaul.sqlite
USER 10001
WORKDIR /data
RUN python -c "from fairhaul.engine.warm import warm_terrain_kernels, warm_up; warm_up(); warm_terrain_kernels()"
VOLUME /data
EXPOSE 8000
# http.client, unlike urllib, takes no notice of proxy variables.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, 4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["fairhaul"]
CMD ["serve", "--host", "0.0.0.0"]
