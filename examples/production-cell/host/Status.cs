using System.Globalization;

namespace CellHost;

/// <summary>The plant's sensors, in the order of their lines in its reply to <c>get_status</c>.</summary>
internal enum Sensor
{
    PressAtBottom,
    PressInMiddle,
    PressAtTop,
    Arm1Extension,
    Arm2Extension,
    RobotAngle,
    TableAtBottom,
    TableAtTop,
    TableAngle,
    CraneOverDepositBelt,
    CraneOverFeedBelt,
    HoistExtension,
    FeedBeltPhotocell,
    DepositBeltPhotocell,
}

/// <summary>The sensors' readings: 0 or 1 for a switch, 0 to 1 for an extension, and degrees for an angle.</summary>
internal sealed class Status(double[] readings)
{
    private static readonly int SensorCount = Enum.GetValues<Sensor>().Length;

    public double this[Sensor sensor] => readings[(int)sensor];

    /// <summary>Reads the reply to <c>get_status</c>.</summary>
    /// <exception cref="IOException">The plant reports an error, or does not answer.</exception>
    public static Status Read(TextReader replies)
    {
        string ReadLine() => replies.ReadLine() ?? throw new IOException("the plant has gone");

        double[] readings = new double[SensorCount];
        for (int sensor = 0; sensor < readings.Length; sensor++)
        {
            readings[sensor] = double.Parse(ReadLine(), CultureInfo.InvariantCulture);
        }

        string errorCodes = ReadLine().Trim();
        if (errorCodes != "{0}")
        {
            throw new IOException($"the plant reports the error codes {errorCodes}");
        }

        return new Status(readings);
    }
}
