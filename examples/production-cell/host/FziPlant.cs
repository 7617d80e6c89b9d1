using System.Globalization;
using Level4Control;

namespace CellHost;

/// <summary>Binds the generated controller to the protocol. It decides nothing: it passes orders on, and reports positions.</summary>
internal sealed class FziPlant(TextWriter commands, TextReader replies) : IPlant
{
    private const int Sensors = 14;

    private readonly Dictionary<Axis, byte?> _positions = [];
    private readonly HashSet<Axis> _moving = [];
    private readonly Queue<(Axis, byte)> _arrivals = [];
    private (Axis, byte)? _offered;

    /// <summary>The plates that the crane has brought back.</summary>
    public long Delivered { get; private set; }

    public event EventHandler? Delivery;

    /// <summary>Brings the cell to where the model starts.</summary>
    public void Home()
    {
        React();
        foreach (var axis in Wiring.Axes.Keys)
        {
            for (
                ReceiveMotor((axis, _positions.GetValueOrDefault(axis) == 0 ? Motion.halt : Motion.backward));
                _positions.GetValueOrDefault(axis) != 0;

            )
            {
                React();
            }

            ReceiveMotor((axis, Motion.halt));
        }

        _arrivals.Clear();
    }

    /// <summary>As in the model, time passes only while the controller is idle, and it hears of one arrival at a time.</summary>
    public ValueTask<bool> AdvanceAsync(CancellationToken stop)
    {
        while (_offered is null && _arrivals.Count == 0 && _moving.Count > 0)
        {
            stop.ThrowIfCancellationRequested();
            React();
        }

        bool hasNews = _offered is null && _arrivals.Count > 0;
        _offered = hasNews ? _arrivals.Dequeue() : _offered;
        return ValueTask.FromResult(hasNews);
    }

    public IEnumerable<(Axis, byte)> OffersSensor() => _offered is { } arrival ? [arrival] : [];

    public void SentSensor((Axis, byte) message) => _offered = null;

    public void ReceiveMotor((Axis, Motion) message)
    {
        var (axis, motion) = message;
        _ = motion == Motion.halt ? _moving.Remove(axis) : _moving.Add(axis);
        commands.WriteLine(
            motion switch
            {
                Motion.forward => Wiring.Axes[axis].Forward,
                Motion.backward => Wiring.Axes[axis].Backward,
                _ => Wiring.Axes[axis].Halt,
            }
        );
    }

    public void ReceivePower((Tool, bool) message)
    {
        commands.WriteLine(Wiring.CommandOf(message.Item1, message.Item2));
        if (message is (Tool.crane_magnet, false))
        {
            Delivered++;
            Delivery?.Invoke(this, EventArgs.Empty);
        }
    }

    private void React()
    {
        commands.WriteLine("react\nget_status");
        commands.Flush();
        string Line() => replies.ReadLine() ?? throw new IOException("the plant has gone");
        double[] lines =
        [
            0,
            .. Enumerable.Range(0, Sensors).Select(_ => double.Parse(Line(), CultureInfo.InvariantCulture)),
        ];
        if (Line().Trim() is not "{0}" and var errors)
        {
            throw new IOException($"the plant reports the error codes {errors}");
        }

        foreach (var (axis, wiring) in Wiring.Axes)
        {
            if (wiring.Position(lines) is byte position && position != _positions.GetValueOrDefault(axis))
            {
                _positions[axis] = position;
                _arrivals.Enqueue((axis, position));
            }
        }
    }
}
