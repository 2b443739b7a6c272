"""XTbML, the exchange format of actuarial software: q by single age."""

from typing import IO
from urllib.parse import quote, urlencode
from xml.sax.saxutils import escape

from closetable.report.schema import Report
from closetable.tables.batch import KEYS_PREFIX
from closetable.version import __version__
from closetable.writing.frame import Frame, Layout

_OPENING = f"""<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <TableIdentity>0</TableIdentity>
    <ProviderDomain>unregistered</ProviderDomain>
    <ProviderName>closetable {__version__}</ProviderName>
    <TableReference>None</TableReference>
    <ContentType tc="2147483647">Other</ContentType>
    <TableName>Closed life table</TableName>
    <TableDescription>Probabilities of death, extended to the end of life</TableDescription>
    <Comments>The oldest ages are modelled, not observed.</Comments>
    <KeyWord>Aggregate</KeyWord>
  </ContentClassification>
"""
_TABLE = """  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <DataType tc="2">Floating Point</DataType>
      <Nation tc="0">Unknown</Nation>
      <TableDescription>{description}</TableDescription>
      <AxisDef id="Age">
        <ScaleType tc="3">Age</ScaleType>
        <AxisName>Age</AxisName>
        <MinScaleValue>{first}</MinScaleValue>
        <MaxScaleValue>{last}</MaxScaleValue>
        <Increment>1</Increment>
      </AxisDef>
    </MetaData>
    <Values>
      <Axis>
{values}
      </Axis>
    </Values>
  </Table>
"""


class XtbmlWriter:
    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.stream, self.opening = stream, _OPENING

    def write(self, frame: Frame) -> None:
        for key, table in frame.by_table():
            ages, rates = table.cells("age"), table.cells("qx")
            values = (f'        <Y t="{age}">{q!r}</Y>' for age, q in zip(ages, rates, strict=True))
            text = _TABLE.format(
                description=escape(KEYS_PREFIX + urlencode(key, safe=" /", quote_via=quote)),
                first=ages[0],
                last=ages[-1],
                values="\n".join(values),
            )
            self.stream.write((self.opening + text).encode())
            self.opening = ""

    def finish(self, report: Report) -> None:
        self.stream.write(b"</XTbML>\n")
        self.stream.flush()
