"""The one model that every reader produces: frozen dataclasses, quantities and failure expressions."""
