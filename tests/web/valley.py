"""A small network on the air, and the steps that the tests of its audit, mend and wishes share."""

from tests.browser import settle

# Hub lies in the middle of the map. E1 and E2 leave it almost side by side on one channel, so they jam each other.
# Mill sends both high and low. S is in another band.
SHEET = """Link,Site A,Lat A,Lon A,Site B,Lat B,Lon B,Freq A-B (MHz),Freq B-A (MHz),Pol
E1,Hub,50,8,East,50,8.04,22022,23030,V
E2,Hub,50,8,Farm,50.0008,8.03,22022,23030,V
W,Hub,50,8,West,50,7.96,22078,23086,V
N,Hub,50,8,Mill,50.015,8,22134,23142,V
M,Mill,50.015,8,Pond,50.012,7.97,22190,23198,V
S,Hub,50,8,South,49.985,8,37072,38332,H
"""
WAITING = "Late,South,49.985,8,East,50,8.04,,,\n"


def shown_plan(user):
    user.page.locator(".verdict").wait_for()
    settle(user.page)
    return user.server.get(f"/v1/plans/{user.plan_id}")


def asked(user, action):
    """Does something that starts a plan. Returns the parameters that were sent, and the plan."""
    with user.page.expect_request("**/v1/plans?wait=0") as sent:
        user.changing_view(action)
    return sent.value.post_data_json["parameters"], shown_plan(user)


def audit_of(user, sheet=SHEET):
    user.upload("valley.csv", sheet)
    return shown_plan(user)


def mend(user, name="Mend this network", *, retunes="", visits="0"):
    user.field("Most retunes").fill(retunes)
    user.field("Site visits allowed").fill(visits)
    return asked(user, user.button(name).click)


def today_of(user, plan):
    """Each link's `current` in the network that a plan was made from."""
    return {link["id"]: link.get("current") for link in user.server.get(f"/v1/plans/{plan['id']}/topology")["links"]}
