"""The public API, which users import from `ppharvest` itself."""

from ppharvest.api.attacher import Attacher as Attacher
from ppharvest.api.results import Attachment as Attachment
from ppharvest.api.results import Ranked as Ranked
from ppharvest.errors import PPHarvestError as PPHarvestError
from ppharvest.errors import SourceError as SourceError
from ppharvest.harvester.queries import Query as Query
from ppharvest.harvester.sources.base import Hit as Hit
from ppharvest.harvester.sources.base import Source as Source
from ppharvest.parser_bridge.interface import Parser as Parser
from ppharvest.records import PP as PP
from ppharvest.records import Candidate as Candidate
from ppharvest.records import Page as Page
from ppharvest.records import Paragraph as Paragraph
from ppharvest.records import Sentence as Sentence
from ppharvest.records import Word as Word
