"""Money over time, under each payment model."""

from crashdesk.ui.cash_flow.view import CashFlowView

__all__ = ["CashFlowView"]
