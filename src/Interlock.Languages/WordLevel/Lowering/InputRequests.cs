using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// What the environment asks for at the inputs that a controller filters. Such an input has two values: the request,
/// and what the controller lets through. While a property is read as one about the environment, each input port that
/// is wired straight to such an input, at any depth, gives the request.
/// </summary>
internal sealed class InputRequests(Wiring wiring, ValueGates gates)
{
    /// <summary>By the circuit's node of a filtered input, the draft's wire of its request.</summary>
    private readonly Dictionary<int, Literal> _requests = [];
    private readonly Dictionary<Storage, Typed?> _requestedValues = [];
    private bool _isReadingRequests;
    private bool _hasReadAny;

    /// <summary>Gives a top-level input a request, and returns that request's leaves in the circuit.</summary>
    public Literal[] Add(Cell input)
    {
        var leaves = gates.FreeWires(input.Type);
        var requested = gates.BitsOf(gates.Clamped(input.Type, leaves), input.Type);
        foreach (var (wire, request) in wiring.Resolve(input.Visible!).Zip(requested))
        {
            if (!wire.IsConstant)
            {
                _requests[wire.Node] = request.NegatedIf(wire.IsNegated);
            }
        }

        return wiring.Resolve(leaves);
    }

    /// <summary>Reads something as about the environment; null if it names no filtered input.</summary>
    public T? ReadAsRequests<T>(Func<T> read)
        where T : class
    {
        if (_requests.Count == 0)
        {
            return null;
        }

        _isReadingRequests = true;
        _hasReadAny = false;
        try
        {
            var result = read();
            return _hasReadAny ? result : null;
        }
        finally
        {
            _isReadingRequests = false;
        }
    }

    /// <summary>What a signal gives in place of its value just now, if anything.</summary>
    public Typed? StandInFor(Storage signal)
    {
        if (!_isReadingRequests || !signal.IsInput)
        {
            return null;
        }

        if (!_requestedValues.TryGetValue(signal, out var requested))
        {
            requested = RequestedValueOf(signal);
            _requestedValues[signal] = requested;
        }

        _hasReadAny |= requested is not null;
        return requested;
    }

    private Typed? RequestedValueOf(Storage port)
    {
        bool isFiltered = false;
        var value = ValueGates.Map(port.Value!, Requested);
        return isFiltered ? value : null;

        Typed Requested(Typed scalar) =>
            ValueGates.FromBits(scalar.Type, Array.ConvertAll(gates.BitsOf(scalar), RequestOf));

        Literal RequestOf(Literal wire)
        {
            var source = wiring.Resolve(wire);
            if (!_requests.TryGetValue(source.Node, out var request))
            {
                return wire;
            }

            isFiltered = true;
            return request.NegatedIf(source.IsNegated);
        }
    }
}
