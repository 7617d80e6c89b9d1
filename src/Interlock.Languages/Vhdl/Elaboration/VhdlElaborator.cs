using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

internal sealed record EntityInstance(string Path, List<Storage> Ports);

/// <summary>
/// Where the parts that turn VHDL into gates meet. Each process is run once, on a draft graph in which every signal is a leaf;
/// <see cref="Wiring"/> then joins what they drive into the circuit.
/// </summary>
internal sealed class VhdlElaborator
{
    public VhdlElaborator(DiagnosticBag diagnostics, Budget budget)
    {
        (Diagnostics, Budget, Flow) = (diagnostics, budget, new Flow(this, null));
        (Wiring, Clock, Claims, Catalogue, Declarer, Drivers) = (
            new(this),
            new(this),
            new(this),
            new(this),
            new(this),
            new(this)
        );
        (Evaluator, Names, Attributes, Aggregates, Operators, Numerics, Typing, References, Calls) = (
            new(this),
            new(this),
            new(this),
            new(this),
            new(this),
            new(this),
            new(this),
            new(this),
            new(this)
        );
        (Gates, Requests) = (new Gates(Graph, Wiring.AnyLevel), new(this));
    }

    /// <summary>The draft graph.</summary>
    public Aig Graph { get; } = new();

    public DiagnosticBag Diagnostics { get; }

    public Budget Budget { get; }

    /// <summary>The run that expressions are evaluated in.</summary>
    public Flow Flow { get; private set; }

    /// <summary>The first <c>after</c>, which has the note that speaks for all.</summary>
    public SourceSpan? FirstDelay { get; set; }

    public Wiring Wiring { get; }

    public Clock Clock { get; }

    public Assertions Claims { get; }

    public DesignLibrary Catalogue { get; }

    public Declarer Declarer { get; }

    public Drivers Drivers { get; }

    public VhdlEvaluator Evaluator { get; }

    public Names Names { get; }

    public Attributes Attributes { get; }

    public Aggregates Aggregates { get; }

    public VhdlOperators Operators { get; }

    public Numerics Numerics { get; }

    public Typing Typing { get; }

    public References References { get; }

    public Calls Calls { get; }

    public Gates Gates { get; }

    public Requests Requests { get; }

    /// <summary>Each instance's path, and its ports.</summary>
    public List<EntityInstance> Instances { get; } = [];

    public T In<T>(Flow flow, Func<T> work)
    {
        (var outer, Flow) = (Flow, flow);
        try
        {
            return work();
        }
        finally
        {
            Flow = outer;
        }
    }
}
