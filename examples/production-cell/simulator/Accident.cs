namespace CellSimulator;

/// <summary>What can go wrong in the cell. The numbers are the protocol's error codes.</summary>
internal enum Accident
{
    DroppedAtTable = 1,
    FeedBeltHitsTable = 2,
    TableAtEndStop = 3,
    RobotAtLeftStop = 4,
    RobotAtRightStop = 5,
    DroppedByArm1 = 6,
    Arm1HitsPress = 7,
    DroppedByArm2 = 8,
    Arm2HitsPress = 9,
    DroppedOffDepositBelt = 10,
    CraneHitsDepositBelt = 11,
    CraneHitsFeedBelt = 12,
    DroppedByCrane = 13,
    CraneAtFeedStop = 14,
    CraneAtDepositStop = 15,
    BlanksCollide = 16,
    UnknownCommand = 17,
}
