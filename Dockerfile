FROM python:3.13-slim AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/drar \
    && /opt/drar/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.13-slim
RUN groupadd --gid 10001 drar \
    && useradd --create-home --uid 10001 --gid 10001 drar \
    && install -d -o drar -g drar /var/lib/drar /var/cache/drar
COPY --from=build /opt/drar /opt/drar
ENV PATH=/opt/drar/bin:$PATH \
    DRAR_DATA_DIR=/var/lib/drar \
    NUMBA_CACHE_DIR=/var/cache/drar \
    PYTHONUNBUFFERED=1
# By number, or Kubernetes' runAsNonRoot can't tell that it is not root.
USER 10001:10001
WORKDIR /home/drar
# Saves each new container the compiling, if its processor is the same as the builder's.
RUN python -c "import drar; drar.compile_kernels()"
EXPOSE 8000
# Refuses to start without DRAR_API_KEYS, or DRAR_ALLOW_ANONYMOUS=1.
CMD ["drar", "serve", "--host", "0.0.0.0"]
