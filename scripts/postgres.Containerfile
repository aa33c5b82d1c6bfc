# For check_container.py: a stand-in for the official PostgreSQL image, from Debian's packages.
# It takes the same user, volume, stop signal and two variables.
ARG BASE_IMAGE
FROM ${BASE_IMAGE}
RUN apt-get update && apt-get install --yes --no-install-recommends postgresql-17
ENV PATH=/usr/lib/postgresql/17/bin:$PATH LANG=C.UTF-8 PGDATA=/var/lib/postgresql/data
RUN install --directory --owner postgres --group postgres --mode 700 $PGDATA
VOLUME /var/lib/postgresql/data
STOPSIGNAL SIGINT
CMD set -e; \
    if [ ! -s $PGDATA/PG_VERSION ]; then \
        printenv POSTGRES_PASSWORD > /tmp/password; \
        initdb --username "$POSTGRES_USER" --pwfile /tmp/password; \
        echo "host all all all scram-sha-256" >> $PGDATA/pg_hba.conf; \
        echo "CREATE DATABASE $POSTGRES_USER" | postgres --single postgres; \
    fi; \
    exec postgres -h '*'
