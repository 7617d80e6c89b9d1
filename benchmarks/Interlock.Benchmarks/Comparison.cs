namespace Interlock.Benchmarks;

/// <summary>A peer's run and Interlock's on the same work.</summary>
/// <param name="Name">The model or the case.</param>
/// <param name="Peer">The other tool's run.</param>
/// <param name="Interlock">Interlock's run.</param>
/// <param name="PeerMode">The options that the peer was quickest with, if several were tried.</param>
internal sealed record Comparison(string Name, Timing Peer, Timing Interlock, string? PeerMode = null)
{
    /// <summary>How many times faster Interlock is.</summary>
    public double Ratio => Peer.Seconds / Interlock.Seconds;

    /// <summary>Whether the peer takes long enough for the ratio to mean something.</summary>
    public bool IsSignificant => Peer.Seconds > Bench.SignificantSeconds;

    /// <summary>The name, the peer's time, Interlock's three figures and the ratio, as cells of a table.</summary>
    public string Row
    {
        get
        {
            bool isLowerBound = !Peer.HasFinished && Interlock.HasFinished;
            string ratio = isLowerBound ? $"> {Ratio:0.0}" : $"{Ratio:0.0}";
            return $"{Name} | {Peer.SecondsCell} | {Interlock.Cells} | {ratio}";
        }
    }

    public string ModeCell
    {
        get
        {
            if (!Peer.HasFinished)
            {
                return "none ends";
            }

            return PeerMode is "" ? "default" : $"`{PeerMode}`";
        }
    }

    /// <summary>One row for the cases that are too quick to be listed.</summary>
    public static Comparison SumOfOthers(List<Comparison> others) =>
        new(
            $"The other {others.Count}, in all",
            Timing.Sum(others.ConvertAll(comparison => comparison.Peer)),
            Timing.Sum(others.ConvertAll(comparison => comparison.Interlock))
        );

    public static string DescribeRatios(IEnumerable<Comparison> comparisons)
    {
        List<double> ratios = [.. comparisons.Select(comparison => comparison.Ratio)];
        if (ratios.Count == 0)
        {
            return $"No case takes the peer more than {Bench.SignificantSeconds} s";
        }

        double geometricMean = Math.Exp(ratios.Average(ratio => Math.Log(ratio)));
        int slower = ratios.Count(ratio => ratio < 1);
        return $"{geometricMean:0.0} times in the geometric mean of {ratios.Count}; "
            + $"the lowest is {ratios.Min():0.0}, and {slower} are slower";
    }

    public static string DescribeSolved(string peerName, List<Comparison> comparisons)
    {
        int byPeer = comparisons.Count(comparison => comparison.Peer.HasFinished);
        int byInterlock = comparisons.Count(comparison => comparison.Interlock.HasFinished);
        return $"Of {comparisons.Count}, {peerName} solves {byPeer} and Interlock {byInterlock}";
    }

    /// <summary>Makes a comparison, and prints it at once to show the progress of a long benchmark.</summary>
    public static Comparison Logged(string name, Timing peer, Timing interlock, string? peerMode = null)
    {
        Comparison comparison = new(name, peer, interlock, peerMode);
        Console.Error.WriteLine($"{comparison.Row} {peerMode}");
        return comparison;
    }
}
