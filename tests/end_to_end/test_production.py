"""What docker-compose.yml and the operations manual say, run natively."""

import json
import os
import re
import signal
from urllib.parse import urlsplit
from uuid import UUID

import psycopg
import pytest

from benchmarks.local_servers import postgres_program
from tests.end_to_end.deployments import COMPOSE, SERVICES
from tests.end_to_end.processes import ROOT
from tests.shared_data import expected, real_request
from tests.webhook_receiver import receiving


def test_a_real_schedule_gets_its_known_optimum_and_sql_sees_it(production):
    request, best = real_request("fl-73g"), expected("fl-73g")["sp_best"]
    job = production.api.submit(request)
    result = production.api.result(job)

    assert result["objective"] == pytest.approx(best, abs=0.01)
    assert result["status"] == "optimal"
    legs = f"route_legs WHERE job_id = '{UUID(job.rpartition('/')[2])}'"
    [totals] = production.sql(f"SELECT count(*), sum(mean_propagated_delay) FROM {legs}")
    assert tuple(totals) == (249, pytest.approx(best, abs=0.05))


def test_the_manuals_queries_find_rows(production):
    production.api.result(production.api.submit())
    manual = (ROOT / "docs" / "operations.md").read_text()
    queries = re.findall(r"```sql\n(.*?)```", manual, re.DOTALL)
    assert queries
    assert all(map(production.sql, queries))


def test_every_line_logged_is_json(production):
    job = production.hold()
    worker = production.worker_of(job)
    os.kill(production.solver_pid(job), signal.SIGKILL)
    worker.logged("WorkerLostError")
    production.gate(job).touch()
    production.logged(job, "Job succeeded")
    for process in (production.server, *production.workers):
        for line in process.log.read_text().split("\n")[:-1]:
            assert json.loads(line).keys() >= {"time", "level", "message"}


def test_the_health_checks_pass(production):
    production.api.result(production.api.submit())
    _, *worker_check = SERVICES["worker"]["healthcheck"]["test"]
    assert production.processes.start(*worker_check).wait() == 0
    *_, api_check = SERVICES["api"]["healthcheck"]["test"]
    api_check = api_check.replace("http://127.0.0.1:8000", str(production.api.base_url))
    with receiving(502) as proxy:
        proxied = {"http_proxy": proxy.url, "HTTP_PROXY": proxy.url, "no_proxy": "", "NO_PROXY": ""}
        assert production.processes.start("python", "-c", api_check, **proxied).wait() == 0
    assert proxy.calls == []


def test_the_manuals_backup_for_compose_can_be_restored(production, new_database):
    production.api.result(production.api.submit())
    manual = (ROOT / "docs" / "operations.md").read_text()
    dump, restore = re.findall(r"`docker compose exec -T postgres (pg_\w+ .*?)`", manual)
    assert SERVICES["postgres"]["environment"]["POSTGRES_USER"] == "drar"
    copy = new_database()
    for command, url in ((dump, production.database_url), (restore, copy)):
        program, options = command.split(" ", 1)
        place = urlsplit(url)
        options = options.replace("--dbname drar", f"--dbname {place.path[1:]}")
        production.processes.shell(
            f"PGHOST=127.0.0.1 PGPORT={place.port} {postgres_program(program)} {options}"
        )
    count = "SELECT count(*) FROM job_results"
    with psycopg.connect(copy) as restored:
        assert restored.execute(count).fetchall() == production.sql(count)


def test_the_image_names_its_user_by_number():
    [user] = re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    assert re.fullmatch(r"[1-9]\d*:[1-9]\d*", user)


def test_the_api_refuses_a_database_that_is_not_migrated(processes, new_database, redis_server):
    where = {"DRAR_DATABASE_URL": new_database(), "DRAR_BROKER_URL": redis_server.url}
    service = processes.start("drar", "serve", "--port", "0", **where)
    assert service.wait() == 1
    assert "Run `drar migrate`" in service.log.read_text()


def test_compose_services_wait_for_what_they_need():
    for name, service in SERVICES.items():
        assert "healthcheck" in service or name == "migrate"
        assert set(service.get("depends_on", ())) <= set(SERVICES)
        assert {v.split(":")[0] for v in service.get("volumes", ())} <= set(COMPOSE["volumes"])
    for name in ("api", "worker"):
        assert SERVICES[name]["depends_on"]["migrate"] == {
            "condition": "service_completed_successfully"
        }


def test_compose_ships_no_secret_and_publishes_only_the_api():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "DRAR_API_KEYS" in SERVICES["api"]["environment"]
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            if re.search("PASSWORD|KEY", name):
                assert re.fullmatch(r"\$\{\w+:\?.*\}", value), "must be required, with no default"
            assert not re.search(r"://[^/@]*:[^/@]*@", value), "a URL holds a password"
