"""`drar migrate`: the database's schema."""


def migrate() -> None:
    """Bring the database to the current schema."""
    from drar_app import migrating
    from drar_app.database import connect
    from drar_app.settings import load_settings

    engine = connect(load_settings())
    migrating.migrate(engine)
    engine.dispose()
    print("The database is up to date.")
