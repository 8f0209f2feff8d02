"""What a book says of its floor, beyond what the instance holds."""

from dataclasses import dataclass

from icftosp.books.floor.attribute_setups import AttributeSetups


@dataclass(frozen=True)
class Floor:
    rules: AttributeSetups | None = None
