"""The sets of options that several commands take."""

from closetable.options.closing import END, FIT, JOIN, OPEN_GROUP, REFERENCE, Options
from closetable.options.declaring import options_of
from closetable.options.inputs import InputOptions
from closetable.options.outputs import OutputOptions

READING = options_of(InputOptions)
CLOSING = options_of(Options, FIT, JOIN, END, OPEN_GROUP, REFERENCE)
WRITING_ROWS = [each for each in options_of(OutputOptions) if each.name != "wide"]
