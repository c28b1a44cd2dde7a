"""The check that holds every route test's answers to the OpenAPI document."""

import copy

import pytest

from tests.app.contract import assert_documented


@pytest.mark.parametrize(
    "damage",
    [
        lambda response: response["headers"].pop("Cache-Control"),
        lambda response: response["headers"].update(Link={"required": True}),
        lambda response: response["content"].clear(),
        lambda response: response.update(description="`not_found`"),
    ],
    ids=["a header", "a header too many", "the media type", "the code"],
)
def test_it_finds_what_the_document_lacks(api, damage):
    document, answer = copy.deepcopy(api.get("/openapi.json").json()), api.get("/v1/jobs/0/result")
    assert_documented(document, answer)
    damage(document["paths"]["/v1/jobs/{id}/result"]["get"]["responses"]["404"])
    with pytest.raises(AssertionError):
        assert_documented(document, answer)
