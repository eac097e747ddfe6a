FROM python:3.11-slim-bookworm

# The font keeps Chinese, Japanese and Korean names legible in PNG plots.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 arena

COPY requirements/runtime.txt /tmp/runtime.txt
RUN pip install --no-cache-dir -r /tmp/runtime.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source && rm -rf /tmp/source

USER arena
WORKDIR /home/arena
# On another kind of processor the kernels compile again at start.
RUN arena compile

EXPOSE 8000
CMD ["arena", "serve", "--host", "0.0.0.0"]
