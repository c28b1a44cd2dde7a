"""What all routes share: their context, request bodies, errors and the OpenAPI document."""
