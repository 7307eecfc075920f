import os
import secrets
import sys

import duckdb
import pytest
from support import NO_DOWNLOADS, write_dumps

import rdfbulk

duckdb.sql(NO_DOWNLOADS)
# No S3 client, here or on an executor, may ask a metadata service who it is.
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"


@pytest.fixture(scope="session")
def s3():
    from s3server import Server

    server = Server()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="session")
def dumps(workspace):
    return write_dumps(workspace / "dumps")


@pytest.fixture(scope="session")
def spark(workspace):
    """Two executor processes with two cores each, on loopback."""
    import pyspark
    from pyspark.sql import SparkSession

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(workspace)
        patch.setenv("SPARK_HOME", os.path.dirname(pyspark.__file__))
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        settings = {
            "spark.master": "local-cluster[2,2,1024]",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            # The master and workers have no such switch, so their pages refuse every request.
            "spark.ui.filters": "org.apache.spark.ui.JWSFilter",
            "spark.org.apache.spark.ui.JWSFilter.param.secretKey": secrets.token_hex(32),
            "spark.ui.showConsoleProgress": "false",
            "spark.task.cpus": "2",
            "spark.task.maxFailures": "2",
            # Jobs wait until all these cores are there.
            "spark.cores.max": "4",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
            "spark.sql.shuffle.partitions": "2",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
            "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        }
        session = SparkSession.builder.config(map=settings).getOrCreate()
    rdfbulk.spark.register(session)
    yield session
    session.stop()
