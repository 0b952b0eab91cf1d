from concurrent.futures import ThreadPoolExecutor

from tests.service_harness import chain


def create(service, topology):
    response = service.client.post("/v1/topologies", json=topology)
    assert response.status_code == 201
    return response.headers["Location"], response.json()


def test_a_topology_reads_back_as_it_was_sent(service):
    sent = chain(2, name='Göteborg \'); DROP TABLE plans; -- "北"')
    location, stored = create(service, sent)
    assert {field: stored[field] for field in sent} == sent
    assert (stored["revision"], service.get(location)) == (1, stored)


def test_a_new_revision_leaves_earlier_plans_on_theirs(service):
    location, stored = create(service, chain(2))
    earlier = service.plan({"topology_id": stored["id"]})
    assert service.client.put(location, json=chain(3)).json()["revision"] == 2

    latest = service.plan({"topology_id": stored["id"]})
    assert (latest["topology_revision"], len(latest["links"])) == (2, 6)
    assert service.plan({"topology_id": stored["id"], "topology_revision": 1})["links"] == earlier["links"]
    assert service.get(f"/v1/plans/{earlier['id']}/topology") == service.get(location, revision=1) == stored
    assert service.client.get(location, params={"revision": 3}).status_code == 404


def test_what_was_read_can_be_put_back(service):
    location, stored = create(service, chain(1))
    revised = service.client.put(location, json=stored | {"name": "renamed"}).json()
    assert (revised["revision"], revised["name"], revised["links"]) == (2, "renamed", stored["links"])


def test_revisions_made_at_once_get_a_number_each(service):
    location, _ = create(service, chain(1))
    with ThreadPoolExecutor(5) as threads:
        answers = threads.map(lambda hops: service.client.put(location, json=chain(hops)).json(), range(1, 6))
    assert sorted(answer["revision"] for answer in answers) == [2, 3, 4, 5, 6]


def test_the_list_shows_the_latest_revision_of_each_newest_first(service):
    (older, first), (_, second) = create(service, chain(1)), create(service, chain(2))
    service.client.put(older, json=chain(4))
    page = service.get("/v1/topologies", limit=1)
    following = service.get("/v1/topologies", limit=1, cursor=page["next"])["items"][0]
    assert page["items"][0]["id"] == second["id"]
    assert (following["id"], following["revision"], following["link_count"]) == (first["id"], 2, 4)


def test_a_topology_with_plans_is_deleted_only_together_with_them(service):
    location, stored = create(service, chain(1))
    plan_path = f"/v1/plans/{service.plan({'topology_id': stored['id']})['id']}"
    assert service.client.delete(location).status_code == 409
    assert service.client.delete(location, params={"delete_plans": True}).status_code == 204
    answers = [service.client.get(location), service.client.get(plan_path), service.client.put(location, json=chain(1))]
    assert [answer.status_code for answer in answers] == [404, 404, 404]
