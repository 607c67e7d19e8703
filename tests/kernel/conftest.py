from tests.budgets import within_a_budget  # noqa: F401
