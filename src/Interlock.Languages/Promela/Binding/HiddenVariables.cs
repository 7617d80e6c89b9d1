using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// A hidden variable is left out of the state only if no value of it is carried from one state to the next and then used.
/// Otherwise Spin's answer would depend on its order of search, so here the variable stays in the state.
/// </summary>
internal static class HiddenVariables
{
    public static void Classify(PromelaProgram program, IEnumerable<Term> atoms, DiagnosticBag diagnostics)
    {
        foreach (var variable in program.Globals.Variables.Where(variable => variable.IsHidden))
        {
            bool isWatched = Mentions(
                program.Types.SelectMany(type => type.OtherReads).Concat(atoms.SelectMany(atom => atom.Parts())),
                variable
            );
            if (
                !isWatched
                && !program.Types.Exists(type =>
                    Carries(type, variable, type.Provided is not null || program.UsesPriorities)
                )
            )
            {
                program.Scratch.Add(variable);
            }
            else if (program.Assigned.Contains(variable))
            {
                diagnostics.Add(
                    new Diagnostic(
                        Severity.Note,
                        DiagnosticCode.Hidden,
                        variable.Place,
                        $"'{variable.Name}' is hidden, but its value may matter from one step to the next, so it is kept in the state"
                    )
                );
            }
        }
    }

    private static bool Mentions(IEnumerable<Term> terms, Variable variable) =>
        terms.Any(term => term is Load load && load.Variable == variable);

    private static bool Carries(ProcessType type, Variable variable, bool mayBePreempted)
    {
        // Printing a value, or counting on from it, decides nothing.
        bool IsIdle(Command command) =>
            command is Evaluate { Format: not null } || (command is Store store && store.Target.Variable == variable);
        bool Uses(Command command) =>
            Mentions(command.Reads, variable)
            && !(IsIdle(command) && command.Reads.All(IsHarmless) && command.Writes.All(IsHarmless));
        bool Overwrites(Command command) =>
            variable.Type is Scalar
            && command.Writes.Any(target => target.Variable == variable)
            && !Mentions(command.Reads, variable);

        var incoming = type
            .Locations.SelectMany(from => from.Transitions.Select(step => (From: from, Step: step)))
            .ToLookup(edge => edge.Step.Target);
        List<Location> live = type.Locations.FindAll(location =>
            location.Transitions.Exists(step => Uses(step.Command))
        );
        HashSet<Location> seen = [.. live];
        for (int i = 0; i < live.Count; i++)
        {
            var at = live[i];
            bool neverRests =
                at.IsInDeterministicStep
                || (
                    at.IsInAtomic
                    && !mayBePreempted
                    && at.Transitions.Exists(step =>
                        step.Command is not (Guard or Transfer) || step.Command == Guard.Nothing
                    )
                    && incoming[at].All(edge => edge.Step.IsAtomic && edge.Step.Command is not Send)
                );
            if (!neverRests)
            {
                return true;
            }

            live.AddRange(
                incoming[at].Where(edge => !Overwrites(edge.Step.Command)).Select(edge => edge.From).Where(seen.Add)
            );
        }

        return false;
    }

    private static bool IsHarmless(Term term) =>
        term
            is not (
                Spawn
                or Load { Indices.Count: > 0 }
                or Operation { Op: TermOperator.Divide or TermOperator.Remainder }
            );
}
