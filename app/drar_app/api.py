"""The HTTP application, assembled from its routes."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

import drar
from drar_app.checks.endpoints import router as checks_router
from drar_app.console.router import router as console_router
from drar_app.console.signing_in import ask_browsers_to_sign_in
from drar_app.histories.endpoints import router as histories_router
from drar_app.http.context import Context
from drar_app.http.error_handlers import add_error_handlers
from drar_app.http.head import HeadAsGet
from drar_app.http.openapi import complete_openapi, header
from drar_app.http.path_prefix import UnderPathPrefix
from drar_app.http.problems import (
    InternalError,
    MethodNotAllowedError,
    PathNotFoundError,
    UnauthorizedError,
    documented,
)
from drar_app.imports.endpoints import router as imports_router
from drar_app.jobs.downloads import router as downloads_router
from drar_app.jobs.endpoints import router as jobs_router
from drar_app.jobs.explanations import router as explanations_router
from drar_app.jobs.messages import router as messages_router
from drar_app.jobs.submissions import router as submissions_router
from drar_app.monitoring.endpoints import router as monitoring_router
from drar_app.monitoring.observing import Observing

_HOW_TO_TRY = (
    "To try it, open **POST /v1/jobs**, press *Try it out* and execute the synthetic example. Give "
    "the answer's `id` to the routes under **results**. If the service has keys, *Authorize* first."
)


def create_api(context: Context) -> FastAPI:
    # A "4XX" entry also keeps FastAPI from documenting its own 422, which is never sent.
    routing_errors = documented(PathNotFoundError, MethodNotAllowedError).values()
    unrouted = documented(PathNotFoundError)[404] | {
        "description": "\n\n".join(response["description"] for response in routing_errors),
        "headers": {"Allow": header("With a 405, the path's methods.", required=False)},
    }
    api = FastAPIOffline(
        title="DRAR",
        summary="Aircraft routing that keeps delays from cascading. Durations are minutes.",
        description=_HOW_TO_TRY,
        version=drar.__version__,
        responses={"4XX": unrouted, **documented(InternalError)},
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
        redoc_url=None,
        static_url="/docs/static",
        # Swagger UI would otherwise ask a public site to validate the document.
        swagger_ui_parameters={"validatorUrl": None},
    )
    complete_openapi(api)
    api.state.context = context
    add_error_handlers(api)
    api.add_exception_handler(UnauthorizedError, ask_browsers_to_sign_in)
    # From the innermost out.
    api.add_middleware(HeadAsGet)
    api.add_middleware(Observing)
    api.add_middleware(UnderPathPrefix)
    api.include_router(submissions_router)
    api.include_router(jobs_router)
    api.include_router(downloads_router)
    api.include_router(explanations_router)
    api.include_router(messages_router)
    api.include_router(checks_router)
    api.include_router(histories_router)
    api.include_router(imports_router)
    api.include_router(monitoring_router)
    api.include_router(console_router)
    return api
