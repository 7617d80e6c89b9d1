using Interlock.Core.Circuits;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// What the environment asks for at the inputs that a controller filters. While a directive is read as one about the environment,
/// each input port that is wired straight to such an input, at any depth, gives the request.
/// </summary>
internal sealed class Requests(VhdlElaborator design)
{
    private readonly Dictionary<int, Literal> _twins = [];
    private readonly Dictionary<Storage, Typed?> _views = [];
    private bool _isViewing;
    private bool _wasRead;

    /// <summary>Gives a top-level input a request, and returns that request's leaves.</summary>
    public Literal[] Add(Cell input)
    {
        var leaves = design.Gates.Free(input.Type);
        foreach (
            var (own, twin) in input
                .Visible!.Select(design.Wiring.Resolve)
                .Zip(design.Gates.BitsOf(design.Gates.Clamped(input.Type, leaves), input.Type))
                .Where(pair => !pair.First.IsConstant)
        )
        {
            _twins[own.Node] = twin.NegatedIf(own.IsNegated);
        }

        return Array.ConvertAll(leaves, design.Wiring.Resolve);
    }

    /// <summary>Reads something as about the environment; null if it names no filtered input.</summary>
    public T? View<T>(Func<T> read)
        where T : class
    {
        (_isViewing, _wasRead) = (true, false);
        try
        {
            return _twins.Count > 0 && read() is var result && _wasRead ? result : null;
        }
        finally
        {
            _isViewing = false;
        }
    }

    /// <summary>What a signal gives in place of its value, if anything.</summary>
    public Typed? Of(Storage signal)
    {
        if (!_isViewing || !signal.IsInput)
        {
            return null;
        }

        if (!_views.TryGetValue(signal, out var view))
        {
            bool isFiltered = false;
            Literal Twin(Literal wire) =>
                design.Wiring.Resolve(wire) is var own
                && _twins.TryGetValue(own.Node, out var twin)
                && (isFiltered = true)
                    ? twin.NegatedIf(own.IsNegated)
                    : wire;
            var value = Gates.Map(signal.Value!, scalar =>
                Gates.FromBits(scalar.Type, Array.ConvertAll(design.Gates.BitsOf(scalar), Twin))
            );
            _views[signal] = view = isFiltered ? value : null;
        }

        _wasRead |= view is not null;
        return view;
    }
}
