namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// LTL with past by an explicit tableau. A node is a step of the model with a guess of the truth of every temporal
/// subformula, one bit for each. A counterexample is a fair path of consistent guesses that starts with the formula
/// false.
/// </summary>
internal sealed class NaiveLtl(NaiveChecker graph, RandomFormula formula)
{
    private readonly List<RandomFormula> _temporalParts = [.. formula.Parts().Where(IsTemporal)];

    private int GuessesPerStep => 1 << _temporalParts.Count;

    public bool HasCounterexample()
    {
        var nodes = Enumerable.Range(0, graph.Steps.Count * GuessesPerStep).ToList();
        var eventualities = _temporalParts.Where(part => part.Operator is "F" or "U" or "G" or "V");
        var tableau = graph.WithFairness([.. nodes.Select(Successors)], StepOf, eventualities.Select(JusticeFor));
        return tableau.FairNodes([.. nodes]).Any(node => IsInitial(node) && !IsTrue(formula, node));
    }

    /// <summary>Each temporal operator of LTL is one capital letter.</summary>
    private static bool IsTemporal(RandomFormula part) => part.Operator is [>= 'A' and <= 'Z'];

    private static bool IsPast(RandomFormula part) => part.Operator is "Y" or "Z" or "H" or "O" or "S" or "T";

    private Step StepOf(int node) => graph.Steps[node / GuessesPerStep];

    /// <summary>The truth of a subformula under a node's guesses. A missing operand stands for true.</summary>
    private bool IsTrue(RandomFormula? part, int node)
    {
        if (part is null)
        {
            return true;
        }

        if (part.Atom is { } atom)
        {
            return atom.Value(StepOf(node));
        }

        if (IsTemporal(part))
        {
            int bit = _temporalParts.FindIndex(other => ReferenceEquals(other, part));
            return ((node >> bit) & 1) != 0;
        }

        return part.Connect(IsTrue(part.Left, node), IsTrue(part.Right, node));
    }

    /// <summary>What a temporal operator needs to know of the neighbouring step, if that is at a node.</summary>
    private bool AsNeighbour(RandomFormula part, int node) =>
        IsTrue(part.Operator is "X" or "Y" or "Z" ? part.Right : part, node);

    /// <summary>Whether a node's guess obeys the operator's expansion law, given the neighbouring step.</summary>
    private bool IsConsistent(RandomFormula part, int node, bool neighbour)
    {
        bool expected = part.Operator switch
        {
            "X" or "Y" or "Z" => neighbour,
            "F" or "U" or "O" or "S" => IsTrue(part.Right, node) || (IsTrue(part.Left, node) && neighbour),
            "G" or "H" => IsTrue(part.Right, node) && neighbour,
            _ => IsTrue(part.Right, node) && (IsTrue(part.Left, node) || neighbour),
        };
        return IsTrue(part, node) == expected;
    }

    private bool IsEdge(int node, int next) =>
        _temporalParts.TrueForAll(part =>
            IsPast(part)
                ? IsConsistent(part, next, AsNeighbour(part, node))
                : IsConsistent(part, node, AsNeighbour(part, next))
        );

    private List<int> Successors(int node)
    {
        var steps = graph.StepsAfter(node / GuessesPerStep);
        var candidates = steps.SelectMany(step => Enumerable.Range(step * GuessesPerStep, GuessesPerStep));
        return [.. candidates.Where(next => IsEdge(node, next))];
    }

    /// <summary>Before the start, the weak past operators count as true and the strong ones as false.</summary>
    private bool IsInitial(int node) =>
        graph.Initial.Contains(StepOf(node).From)
        && _temporalParts.Where(IsPast).All(part => IsConsistent(part, node, part.Operator is "Z" or "H" or "T"));

    /// <summary>An "until" that is guessed true, or a "release" that is guessed false, must prove so in time.</summary>
    private Func<int, bool> JusticeFor(RandomFormula part)
    {
        if (part.Operator is "F" or "U")
        {
            return node => !IsTrue(part, node) || IsTrue(part.Right, node);
        }

        return node => IsTrue(part, node) || !IsTrue(part.Right, node);
    }
}
