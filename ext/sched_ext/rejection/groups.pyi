BURDEN_OF_MEAN_SETUP: int

class Groups:
    def __init__(self, tables: object) -> None: ...
