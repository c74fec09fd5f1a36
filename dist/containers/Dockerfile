# UNTESTED: this image has never been built. From the top of a clone:
#   mvn -DskipTests package
#   docker build -t motionqi -f dist/containers/Dockerfile dist/target
FROM debian:12-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends openjdk-17-jre-headless dcm2niix libgomp1 \
    && rm -rf /var/lib/apt/lists/*
ADD motionqi-*-linux-*.tar.gz /opt/
ENV MOTIONQI_CACHE=/var/cache/motionqi
# The first run records the classes for a faster start, which every user of the image then shares.
RUN ln -s /opt/motionqi-*/bin/motionqi /usr/local/bin/motionqi \
    && motionqi --version \
    && chmod -R a+rX "$MOTIONQI_CACHE"
ENTRYPOINT ["motionqi"]
CMD ["--help"]
