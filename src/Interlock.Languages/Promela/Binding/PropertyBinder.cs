using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>A property, and what watches the system for it.</summary>
internal sealed record ObservedProperty(SpaceProperty Property, PropertyObserver Observer);

/// <summary>The properties of a program: those that every model has, and those that its labels, claims and formulas state.</summary>
internal sealed class PropertyBinder(ProgramBinder binder)
{
    private static readonly Term ObserverAccepts = new Operation(TermOperator.ObserverAccepts);

    /// <summary>Its own properties. If it is asked for, <c>progress</c> needs no progress label.</summary>
    public List<ObservedProperty> BuiltIn(bool asksForProgress)
    {
        List<ObservedProperty> properties =
        [
            Safety("assertions", "every assertion must be true, and every index within bounds", StateFaults.Violation),
            Safety("deadlock", "a process may stop only at its end, or at an end label", StateFaults.Deadlock),
            .. binder.Program.Types.Where(type => type.Kind != ProctypeKind.Process).Select(OfClaim),
        ];
        if (Uses(LocationRoles.Accept))
        {
            properties.Add(Acceptance());
        }

        if (Uses(LocationRoles.Progress))
        {
            properties.Add(Progress("every endless run must pass a progress label infinitely often"));
        }
        else if (asksForProgress && !properties.Exists(watched => watched.Property.Name == "progress"))
        {
            properties.Add(Progress("every run must end, since there is no progress label"));
        }

        return properties;
    }

    public ObservedProperty OfFormula(LtlClaim claim)
    {
        Dictionary<string, int> marks = [];
        List<Term> atoms = [];
        Formula Atom(Expression expression)
        {
            var term = new TermBinder(binder, binder.Globals).Bind(expression);
            if (term is not Constant && marks.TryAdd(expression.Spelt, atoms.Count))
            {
                atoms.Add(term);
            }

            return term is Constant constant
                ? (constant.Value == 0 ? Formula.False : Formula.True)
                : Formula
                    .Atom(SpaceProperty.AtomOf(marks[expression.Spelt]))
                    .Worded(
                        new FormulaSource(expression.Place)
                        {
                            Variables = [.. term.Parts().OfType<Load>().Select(load => load.Variable.Name)],
                        }
                    );
        }

        Formula Translate(Expression expression) =>
            expression switch
            {
                Unary { PossibleName: { } word } when IsDeclared(word.Text) => throw new InputException(
                    DiagnosticCode.Syntax,
                    word.Place,
                    $"'{word.Text}' is declared, but in a formula it is a reserved word: it is a temporal operator",
                    $"rename the variable or, for the operator, write {word.Text} (...)"
                ),
                Unary { Operator: "!" } not => !Translate(not.Operand),
                _ when claim.IsInvariant || !IsTemporal(expression) => Atom(expression),
                Unary { Operator: "[]" } always => Formula.Always(Translate(always.Operand)),
                Unary { Operator: "<>" } eventually => Formula.Eventually(Translate(eventually.Operand)),
                Unary { Operator: "X" } next => Formula.Unary(FormulaOperator.Next, Translate(next.Operand)),
                Binary binary => Connect(binary.Operator, Translate(binary.Left), Translate(binary.Right))
                    ?? Atom(expression),
                _ => Atom(expression),
            };

        var formula = claim.IsInvariant ? Formula.Always(Translate(claim.Formula)) : Translate(claim.Formula);
        var always =
            claim.IsInvariant ? claim.Formula
            : (claim.Formula as Unary) is { Operator: "[]" } top ? top.Operand
            : null;
        List<Premise> premises =
            always is Binary { Operator: "->", Left: var premise } && !IsTemporal(premise)
                ? [new Premise(Translate(premise), OnlyInitially: false, $"'{premise.Spelt}'", premise.Place)]
                : [];
        return new ObservedProperty(
            new SpaceProperty(claim.Name, claim.IsInvariant ? "invariant" : "ltl", claim.Text, claim.Place)
            {
                Formula = formula,
                Forbidden = StateFaults.Violation,
                Premises = premises,
            },
            new PropertyObserver
            {
                Atoms = atoms,
                Stutters = true,
                CountsSteps = formula.Parts().Exists(part => part.Operator == FormulaOperator.Next),
            }
        );
    }

    private static bool IsTemporal(Expression expression) =>
        expression switch
        {
            Unary unary => unary.Operator is "[]" or "<>" or "X" || IsTemporal(unary.Operand),
            Binary binary => binary.Operator is "U" or "V" or "W"
                || IsTemporal(binary.Left)
                || IsTemporal(binary.Right),
            _ => false,
        };

    private static Formula? Connect(string symbol, Formula left, Formula right) =>
        symbol switch
        {
            "&&" => left & right,
            "||" => left | right,
            "->" => !left | right,
            "<->" => (left & right) | (!left & !right),
            "U" => Formula.Binary(FormulaOperator.Until, left, right),
            "V" => Formula.Binary(FormulaOperator.Release, left, right),
            "W" => Formula.Binary(FormulaOperator.Release, right, left | right),
            _ => null,
        };

    private static ObservedProperty Safety(string name, string text, StateFaults forbidden) =>
        new(
            new SpaceProperty(name, "safety", text, null) { NeedsNoObserver = true, Forbidden = forbidden },
            PropertyObserver.None
        );

    private static ObservedProperty Acceptance() =>
        new(
            new SpaceProperty("acceptance", "liveness", "no run may pass an accept label infinitely often", null)
            {
                ForbidsAcceptance = true,
            },
            new PropertyObserver
            {
                Atoms = [new Operation(TermOperator.AnyProcessAt, new Constant((int)LocationRoles.Accept))],
                SeeksRecurrence = true,
                Stutters = true,
            }
        );

    private static ObservedProperty Progress(string text) =>
        new(
            new SpaceProperty("progress", "liveness", text, null)
            {
                Formula = Formula.Always(Formula.Eventually(Formula.Atom(SpaceProperty.AtomOf(0)))),
            },
            new PropertyObserver
            {
                Atoms = [new Operation(TermOperator.AnyProcessAt, new Constant((int)LocationRoles.Progress))],
                SeeksProgress = true,
            }
        );

    private ObservedProperty OfClaim(ProcessType type)
    {
        bool isNever = type.Kind == ProctypeKind.Never;
        if (
            !isNever
            && (
                type.Has(LocationRoles.Progress) || type.Transitions.Any(step => step.Command is not (Transfer or Exit))
            )
        )
        {
            binder.Diagnostics.Error(
                DiagnosticCode.Unsupported,
                type.Syntax.Name.Place,
                "a trace assertion cannot have progress labels, or an option that starts with a jump"
            );
        }

        string text = type.Kind switch
        {
            ProctypeKind.Never => "no run may match the claim",
            ProctypeKind.Trace => "the messages must follow the pattern",
            _ => "the messages must never complete the pattern",
        };
        return new ObservedProperty(
            new SpaceProperty(type.Name, isNever ? "never" : "trace", text, type.Syntax.Name.Place)
            {
                Forbidden = StateFaults.Violation,
                ForbidsAcceptance = type.Has(LocationRoles.Accept),
            },
            new PropertyObserver
            {
                Atoms = [ObserverAccepts],
                SeeksRecurrence = true,
                Claim = isNever ? type : null,
                Monitor = isNever ? null : type,
                Stutters = true,
                CountsSteps = true,
            }
        );
    }

    private bool IsDeclared(string name) => binder.Globals.Find(name) is not null || binder.Constants.ContainsKey(name);

    private bool Uses(LocationRoles role) =>
        binder.Program.ProcessTypes.Any(type => type.Labels.Keys.Any(label => FlowNode.RoleOf(label) == role));
}
