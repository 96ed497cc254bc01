"""Put every question of the book to one community."""

from crmlib.diagnosis.experiments import diagnose
from crmlib.diagnosis.report import Diagnosis

__all__ = ["Diagnosis", "diagnose"]
