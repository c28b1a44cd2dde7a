"""The documents that the library, the service and the client share. They need only pydantic.

This package is internal. `drar`, `drar.request`, `drar.result` and `drar_client` export its names.
"""
