using Level4Control;

namespace CellHost;

/// <summary>
/// Binds the generated controller to the text protocol of the FZI simulator. It decides nothing: it passes the
/// controller's orders on, and tells it when an axis arrives at a position. <see cref="IPlant"/> is generated too, with
/// methods for each channel between the controller and the model's plant.
/// </summary>
internal sealed class FziPlant(TextWriter commands, TextReader replies) : IPlant
{
    /// <summary>The last position that each axis was seen at.</summary>
    private readonly Dictionary<Axis, byte> _positions = [];
    private readonly HashSet<Axis> _moving = [];

    /// <summary>The arrivals that the controller has not been offered yet.</summary>
    private readonly Queue<(Axis, byte)> _arrivals = [];
    private (Axis, byte)? _offeredArrival;

    /// <summary>Raised when the crane has brought a plate back.</summary>
    public event EventHandler? Delivery;

    /// <summary>The number of plates that the crane has brought back.</summary>
    public long Delivered { get; private set; }

    /// <summary>Brings every axis to position 0, which is where the model starts.</summary>
    public void Home()
    {
        Step();
        foreach (var axis in Wiring.Axes.Keys)
        {
            Drive(axis, IsAt(axis, 0) ? Motion.halt : Motion.backward);
            while (!IsAt(axis, 0))
            {
                Step();
            }

            Drive(axis, Motion.halt);
        }

        _arrivals.Clear();
    }

    /// <summary>
    /// Lets time pass until an axis arrives, and returns whether there is something new to offer. As in the model, time
    /// passes only while the controller is idle, and it hears of one arrival at a time.
    /// </summary>
    public ValueTask<bool> AdvanceAsync(CancellationToken stop)
    {
        if (_offeredArrival is not null)
        {
            return ValueTask.FromResult(false);
        }

        while (_arrivals.Count == 0 && _moving.Count > 0)
        {
            stop.ThrowIfCancellationRequested();
            Step();
        }

        if (_arrivals.Count == 0)
        {
            return ValueTask.FromResult(false);
        }

        _offeredArrival = _arrivals.Dequeue();
        return ValueTask.FromResult(true);
    }

    public IEnumerable<(Axis, byte)> OffersSensor() => _offeredArrival is { } arrival ? [arrival] : [];

    public void SentSensor((Axis, byte) message) => _offeredArrival = null;

    public void ReceiveMotor((Axis, Motion) message)
    {
        var (axis, motion) = message;
        Drive(axis, motion);
    }

    public void ReceivePower((Tool, bool) message)
    {
        var (tool, isOn) = message;
        commands.WriteLine(Wiring.CommandOf(tool, isOn));
        if (tool == Tool.crane_magnet && !isOn)
        {
            Delivered++;
            Delivery?.Invoke(this, EventArgs.Empty);
        }
    }

    private bool IsAt(Axis axis, byte position) => _positions.TryGetValue(axis, out byte last) && last == position;

    private void Drive(Axis axis, Motion motion)
    {
        if (motion == Motion.halt)
        {
            _moving.Remove(axis);
        }
        else
        {
            _moving.Add(axis);
        }

        var wiring = Wiring.Axes[axis];
        string command = motion switch
        {
            Motion.forward => wiring.Forward,
            Motion.backward => wiring.Backward,
            _ => wiring.Halt,
        };
        commands.WriteLine(command);
    }

    /// <summary>Lets the plant take one step, and queues the axes that have reached a new position.</summary>
    private void Step()
    {
        commands.WriteLine("react");
        commands.WriteLine("get_status");
        commands.Flush();
        var status = Status.Read(replies);
        foreach (var (axis, wiring) in Wiring.Axes)
        {
            if (wiring.Position(status) is byte position && !IsAt(axis, position))
            {
                _positions[axis] = position;
                _arrivals.Enqueue((axis, position));
            }
        }
    }
}
