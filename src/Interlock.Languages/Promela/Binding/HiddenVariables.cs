using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Decides which <c>hidden</c> variables can be left out of the state. That is sound only if no value of the variable
/// is carried from one state to the next and then used, which a live-variable analysis finds out. Otherwise Spin's
/// answer would depend on its order of search, so here the variable stays in the state.
/// </summary>
internal static class HiddenVariables
{
    /// <summary>
    /// Fills <see cref="PromelaProgram.ScratchVariables"/>, given the conditions that properties read.
    /// </summary>
    public static void Classify(PromelaProgram program, IEnumerable<PromelaTerm> atoms, DiagnosticBag diagnostics)
    {
        var observedTerms = atoms.SelectMany(atom => atom.Parts());
        var readOutsideStatements = program.Types.SelectMany(type => type.OtherReads).Concat(observedTerms);
        foreach (var variable in program.Globals.Variables.Where(variable => variable.IsHidden))
        {
            bool mayMatter =
                Mentions(readOutsideStatements, variable)
                || program.Types.Exists(type => IsLiveBetweenStates(program, type, variable));
            if (!mayMatter)
            {
                program.ScratchVariables.Add(variable);
            }
            else if (program.AssignedVariables.Contains(variable))
            {
                string message =
                    $"'{variable.Name}' is hidden, but its value may matter from one step to the next, "
                    + "so it is kept in the state";
                diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.Hidden, variable.Place, message));
            }
        }
    }

    /// <summary>Searches backwards from the uses of a variable for a location where the process may rest.</summary>
    private static bool IsLiveBetweenStates(PromelaProgram program, ProcessType type, PromelaVariable variable)
    {
        bool mayBePreempted = type.Provided is not null || program.UsesPriorities;
        var edges = type.Locations.SelectMany(from => from.Transitions.Select(step => new IncomingEdge(from, step)));
        var incoming = edges.ToLookup(edge => edge.Step.Target);

        var live = type.Locations.FindAll(location =>
            location.Transitions.Exists(step => Uses(step.Command, variable))
        );
        HashSet<Location> seen = [.. live];
        for (int i = 0; i < live.Count; i++)
        {
            var location = live[i];
            if (MayRestAt(location, incoming[location], mayBePreempted))
            {
                return true;
            }

            foreach (var (from, step) in incoming[location])
            {
                if (!Overwrites(step.Command, variable) && seen.Add(from))
                {
                    live.Add(from);
                }
            }
        }

        return false;
    }

    /// <summary>Whether a stored state can have the process at a location.</summary>
    private static bool MayRestAt(Location location, IEnumerable<IncomingEdge> incoming, bool mayBePreempted)
    {
        if (location.IsInDeterministicStep)
        {
            return false;
        }

        if (!location.IsInAtomic || mayBePreempted)
        {
            return true;
        }

        // A send may be a rendezvous, after which the receiver has control.
        bool arrivesWithControl = incoming.All(edge => edge.Step.IsAtomic && edge.Step.Command is not Send);
        bool canAlwaysMove = location.Transitions.Exists(step => NeverBlocks(step.Command));
        return !arrivesWithControl || !canAlwaysMove;
    }

    private static bool NeverBlocks(Command command) => command is not (Guard or Transfer) || command == Guard.Skip;

    private static bool Uses(Command command, PromelaVariable variable)
    {
        if (!Mentions(command.Reads, variable))
        {
            return false;
        }

        // Printing a value, or counting on from it, decides nothing, unless it can fail or start a process.
        bool isPrint = command is Evaluate { Format: not null };
        bool updatesItself = command is Store store && store.Target.Variable == variable;
        return !(isPrint || updatesItself) || command.Reads.Concat(command.Writes).Any(MayFailOrSpawn);
    }

    private static bool Overwrites(Command command, PromelaVariable variable) =>
        variable.Type is Scalar
        && command.Writes.Any(target => target.Variable == variable)
        && !Mentions(command.Reads, variable);

    private static bool Mentions(IEnumerable<PromelaTerm> terms, PromelaVariable variable) =>
        terms.Any(term => term is Load load && load.Variable == variable);

    private static bool MayFailOrSpawn(PromelaTerm term) =>
        term
            is Spawn
                or Load { Indices.Count: > 0 }
                or OperatorTerm { Op: PromelaOperator.Divide or PromelaOperator.Remainder };

    private sealed record IncomingEdge(Location From, LocationEdge Step);
}
