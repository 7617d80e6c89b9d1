using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>A property, and what watches the system for it.</summary>
internal sealed record ObservedProperty(SpaceProperty Property, PropertyObserver Observer);

/// <summary>
/// Makes the properties that every program has, and those that its labels, never claims and trace assertions state.
/// LTL formulas are left to <see cref="LtlBinder"/>.
/// </summary>
internal sealed class PropertyBinder(ProgramBinder binder)
{
    private static readonly PromelaTerm ObserverAccepts = new OperatorTerm(PromelaOperator.ObserverAccepts);

    /// <summary>If it is asked for, <c>progress</c> needs no progress label.</summary>
    public List<ObservedProperty> BindBuiltIn(bool asksForProgress)
    {
        List<ObservedProperty> properties =
        [
            Safety("assertions", "every assertion must be true, and every index within bounds", StateFaults.Violation),
            Safety("deadlock", "a process may stop only at its end, or at an end label", StateFaults.Deadlock),
            .. binder.Program.Types.Where(type => type.Kind != ProctypeKind.Process).Select(BindClaim),
        ];
        if (HasLabelWithRole(LocationRoles.Accept))
        {
            properties.Add(Acceptance());
        }

        if (HasLabelWithRole(LocationRoles.Progress))
        {
            properties.Add(Progress("every endless run must pass a progress label infinitely often"));
        }
        else if (asksForProgress && !properties.Exists(observed => observed.Property.Name == "progress"))
        {
            properties.Add(Progress("every run must end, since there is no progress label"));
        }

        return properties;
    }

    private static OperatorTerm AnyProcessAt(LocationRoles role) =>
        new(PromelaOperator.AnyProcessAt, new Constant((int)role));

    private static ObservedProperty Safety(string name, string text, StateFaults forbidden)
    {
        SpaceProperty property = new(name, "safety", text, null) { NeedsNoObserver = true, Forbidden = forbidden };
        return new ObservedProperty(property, PropertyObserver.None);
    }

    private static ObservedProperty Acceptance()
    {
        SpaceProperty property = new("acceptance", "liveness", "no run may pass an accept label infinitely often", null)
        {
            ForbidsAcceptance = true,
        };
        PropertyObserver observer = new()
        {
            Atoms = [AnyProcessAt(LocationRoles.Accept)],
            SeeksRecurrence = true,
            Stutters = true,
        };
        return new ObservedProperty(property, observer);
    }

    private static ObservedProperty Progress(string text)
    {
        var atProgressLabel = Formula.Atom(SpaceProperty.AtomOf(0));
        SpaceProperty property = new("progress", "liveness", text, null)
        {
            Formula = Formula.Always(Formula.Eventually(atProgressLabel)),
        };
        PropertyObserver observer = new() { Atoms = [AnyProcessAt(LocationRoles.Progress)], SeeksProgress = true };
        return new ObservedProperty(property, observer);
    }

    /// <summary>The property of a never claim or of a trace assertion.</summary>
    private ObservedProperty BindClaim(ProcessType type)
    {
        bool isNever = type.Kind == ProctypeKind.Never;
        if (!isNever)
        {
            CheckTraceAssertion(type);
        }

        string text = type.Kind switch
        {
            ProctypeKind.Never => "no run may match the claim",
            ProctypeKind.Trace => "the messages must follow the pattern",
            _ => "the messages must never complete the pattern",
        };
        SpaceProperty property = new(type.Name, isNever ? "never" : "trace", text, type.Syntax.Name.Place)
        {
            Forbidden = StateFaults.Violation,
            ForbidsAcceptance = type.HasRole(LocationRoles.Accept),
        };
        PropertyObserver observer = new()
        {
            Atoms = [ObserverAccepts],
            SeeksRecurrence = true,
            Claim = isNever ? type : null,
            Monitor = isNever ? null : type,
            Stutters = true,
            CountsSteps = true,
        };
        return new ObservedProperty(property, observer);
    }

    private void CheckTraceAssertion(ProcessType type)
    {
        bool hasJumpAsStep = type.Transitions.Any(step => step.Command is not (Transfer or Exit));
        if (hasJumpAsStep || type.HasRole(LocationRoles.Progress))
        {
            binder.Diagnostics.Error(
                DiagnosticCode.Unsupported,
                type.Syntax.Name.Place,
                "a trace assertion cannot have progress labels, or an option that starts with a jump"
            );
        }
    }

    private bool HasLabelWithRole(LocationRoles role) =>
        binder.Program.ProcessTypes.Any(type => type.Labels.Keys.Any(label => FlowNode.RoleOf(label) == role));
}
