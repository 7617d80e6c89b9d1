using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.WordLevel;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// A VHDL design while it is read: the word-level layer, and the parts that add VHDL's names, types and statements to
/// it. VHDL's grammar is recursive across all of them (a declaration calls a function, whose statements declare more),
/// so each part reaches the others through this.
/// </summary>
internal sealed class VhdlElaborator : SynchronousDesign
{
    public VhdlElaborator(DiagnosticBag diagnostics, Budget budget)
        : base(new VhdlNotation(), diagnostics, budget)
    {
        Units = new DesignLibrary(this);
        Declarations = new Declarations(this);
        Assertions = new Assertions(this);
        Names = new Names(this);
        Evaluator = new VhdlEvaluator(this);
        Typing = new Typing(Subtypes);
        Attributes = new Attributes(this);
        Aggregates = new Aggregates(this);
        Operators = new VhdlOperators(this);
        Numerics = new Numerics(this);
        Calls = new Calls(this);
    }

    public DesignLibrary Units { get; }

    public Declarations Declarations { get; }

    public Assertions Assertions { get; }

    public Names Names { get; }

    public VhdlEvaluator Evaluator { get; }

    public Typing Typing { get; }

    public Attributes Attributes { get; }

    public Aggregates Aggregates { get; }

    public VhdlOperators Operators { get; }

    public Numerics Numerics { get; }

    public Calls Calls { get; }

    /// <summary>The first <c>after</c>, which has the note that speaks for all.</summary>
    public SourceSpan? FirstDelay { get; set; }
}
