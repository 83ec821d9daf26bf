"""Fault trees and event trees in the Open-PSA Model Exchange Format. Whatever is not supported is named."""
