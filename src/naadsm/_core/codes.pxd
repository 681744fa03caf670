# The codes in the core's input and records. `simulation/records.py` names them, in the same order.

cdef extern from *:
    """
    #define NAADSM_SLACK 0.01
    #define NAADSM_PI 3.14159265358979323846
    """
    const double SLACK "NAADSM_SLACK"  # km: distances within 10 m of each other count as equal
    const double PI "NAADSM_PI"

cdef enum:
    NONE = -1
    LONG_AGO = -100000000  # a day before any other, yet safe to subtract from one

cdef enum:  # states
    SUSCEPTIBLE, LATENT, SUBCLINICAL, CLINICAL, NATURALLY_IMMUNE, VACCINE_IMMUNE, DESTROYED

cdef enum:  # routes and causes of infection; a trace is 2 * route + (1 if it goes back)
    DIRECT, INDIRECT, AIRBORNE, INFECTED_INITIALLY, INFECTED_BY_ORDER

cdef enum:  # means of detection
    BY_SIGNS, BY_TEST

cdef enum:  # test results
    TRUE_POSITIVE, FALSE_POSITIVE, TRUE_NEGATIVE, FALSE_NEGATIVE

cdef enum:  # reasons for destruction, after the four traces
    FOR_DETECTION = 4
    FOR_RING
    DESTROYED_INITIALLY
    DESTROYED_BY_ORDER

cdef enum:  # reasons for vaccination
    VACCINATED_IN_RING, VACCINATED_INITIALLY, VACCINATED_BY_ORDER

cdef enum:  # stopping rules, and reasons for having stopped
    RUNNING, OUTBREAK_END, DISEASE_END, FIRST_DETECTION, DAY_LIMIT

cdef enum:  # the first counter of each measure
    COUNT_STATE = 0
    COUNT_EXPOSED = 7
    COUNT_ADEQUATE = 10
    COUNT_INFECTED = 13
    COUNT_DETECTED = 18
    COUNT_FIRST_DETECTED = 20
    COUNT_TRACED = 21
    COUNT_TRACE_FAILED = 25
    COUNT_EXAMINED = 29
    COUNT_TESTED = 33
    COUNT_TEST_RESULT = 37
    COUNT_QUARANTINED = 41
    COUNT_DESTROYED = 42
    COUNT_VACCINATED = 50
    COUNT_FOCUS = 53
    COUNT_DESTRUCTION_QUEUE = 54
    COUNT_VACCINATION_QUEUE = 55
    COUNT_VACCINATION_REQUESTS = 56
    COUNT_ZONES = 57  # two for each zone: all units, then destroyed ones

cdef enum:  # events
    LOG_STATE, LOG_EXPOSURE, LOG_ADEQUATE_EXPOSURE, LOG_INFECTION, LOG_DETECTION, LOG_TRACE_STARTED, LOG_TRACE
    LOG_TRACE_FAILED, LOG_EXAM, LOG_TEST, LOG_TEST_RESULT, LOG_QUARANTINE, LOG_DESTRUCTION, LOG_VACCINATION, LOG_FOCUS
