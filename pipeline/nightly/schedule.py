"""A schedule is checked before a server is started for it."""

from datetime import datetime

from cronsim import CronSim, CronSimError

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.settings import time_zone


def next_run(cron: str, zone: str) -> datetime:
    try:
        if len(cron.split()) != 5:
            raise CronSimError("It must have five parts")
        return next(CronSim(cron, datetime.now(time_zone(zone))))
    except (CronSimError, StopIteration) as error:
        cause = str(error) or "It never comes round"
        raise InputError(
            f'`{cron}` is not a cron expression such as "0 4 * * *". {cause}.'
        ) from error
