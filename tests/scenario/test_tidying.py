from naadsm.scenario import Gamma
from naadsm.scenario.base import to_data
from naadsm.scenario.tidying import tidied
from tests.support.scenarios import CONTACT, DISEASE, minimal

TYPES = ["cattle", "swine", "sheep", "goats"]


def direct_contact(keys_of):
    """Tidy direct contact that is spelt out in full, as old formats have it."""
    pairs = {one: {other: keys for other in TYPES if (keys := keys_of(one, other))} for one in TYPES}
    scenario = minimal(production_types=TYPES, spread={"direct": {"only_listed": True, "by_pair": pairs}})
    return to_data(tidied(scenario).spread.direct)


def test_what_all_share_is_said_once_and_fallbacks_not_at_all():
    spelt_out = CONTACT | {"delay_days": {"kind": "fixed", "value": 0}, "movement": [[0, 1]], "fixed_rate": False}
    assert direct_contact(lambda one, other: spelt_out) == CONTACT


def test_what_a_source_or_recipient_shares_is_grouped():
    def keys_of(one, other):
        return CONTACT | {"rate_per_day": 9 if one == "swine" else 0.5, "distance_km": 7 if other == "sheep" else 2}

    overrides = {"by_source": {"swine": {"rate_per_day": 9}}, "by_recipient": {"sheep": {"distance_km": 7}}}
    assert direct_contact(keys_of) == CONTACT | overrides


def test_the_shorter_of_the_lists_of_pairs_on_and_off_is_given():
    few = direct_contact(lambda one, other: one == other == "swine" and CONTACT)
    assert few == CONTACT | {"only_listed": True, "by_pair": {"swine": {"swine": {}}}}
    most = direct_contact(lambda one, other: one != "swine" and CONTACT)
    assert most == CONTACT | {"by_source": {"swine": {"enabled": False}}}


def test_what_recurs_is_named_and_unused_names_go():
    slow = Gamma(shape=9, scale=1)
    tidy = tidied(minimal(disease=DISEASE | {"latent_days": slow, "clinical_days": slow}, charts={"unused": 1}))
    assert (tidy.distributions, tidy.charts) == ({"latent_days": slow}, {})
    assert tidy.disease.clinical_days == "latent_days"
