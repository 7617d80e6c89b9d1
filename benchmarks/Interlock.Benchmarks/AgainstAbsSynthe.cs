namespace Interlock.Benchmarks;

/// <summary>The safety games of the synthesis competition, against AbsSynthe.</summary>
internal static class AgainstAbsSynthe
{
    private const int Realizable = 10,
        Unrealizable = 20;

    private static readonly string[] Modes = ["", "-a", "-c 1", "-c 2", "-c 3", "-t"];

    /// <summary>Both only decide the winner.</summary>
    public static Figures? Deciding(Bench bench)
    {
        if (!Bench.Has("abssynthe"))
        {
            return null;
        }

        var all = bench.Cases("synth").Select(test => Race(bench with { Limit = 30 }, test)).ToList();
        var (slow, quick) = (all.FindAll(duel => duel.IsNoticeable), all.FindAll(duel => !duel.IsNoticeable));
        return new Figures(
            PerformancePage.Table(
                ["Game", "AbsSynthe (s)", .. Timing.Headings, "Ratio", "Its best options"],
                [
                    .. slow.Select(duel => $"{duel.Row} | {duel.ModeCell}"),
                    $"{Duel.Sum($"The other {quick.Count}, in all", quick).Row} |",
                ]
            ),
            $"{Duel.Summary(slow)}. Of {all.Count}, AbsSynthe solves {all.Count(duel => duel.Peer.Output is not null)} and Interlock {all.Count(duel => duel.Own.Output is not null)}"
        );
    }

    /// <summary>
    /// The gates of each tool's controller for the games that can be won, where both write one in time. A controller is
    /// counted with every gate that it reads, the game's own too.
    /// </summary>
    public static Figures? Building(Bench bench)
    {
        if (!Bench.Has("abssynthe"))
        {
            return null;
        }

        bench = bench with { Limit = 10 };
        List<(string Name, int Peer, int Own)> sizes = [];
        foreach (
            string model in bench
                .Cases("synth")
                .Where(test => (bool)test.Expected["realizable"]!)
                .Select(test => bench.PathOf(test.Model))
        )
        {
            int Gates(string file) => ControllerSize.Of(Path.Combine(bench.Scratch, file), model);
            if (
                bench.Once("abssynthe", "-o", "peer.aag", model).ExitCode == Realizable
                && bench.Once(Bench.Interlock, "synth", model, "-o", "own.aag") is { Output: not null, ExitCode: 0 }
            )
            {
                sizes.Add((Path.GetFileNameWithoutExtension(model), Gates("peer.aag"), Gates("own.aag")));
            }
        }

        return new Figures(
            PerformancePage.Table(
                ["Game", "AbsSynthe's gates", "Interlock's gates"],
                sizes.Select(size => $"{size.Name} | {size.Peer:N0} | {size.Own:N0}")
            ),
            $"{sizes.Count(size => size.Own <= size.Peer)} of {sizes.Count} are no larger; {sizes.Sum(size => size.Own):N0} gates against {sizes.Sum(size => size.Peer):N0} in all"
        );
    }

    private static Duel Race(Bench bench, Case test)
    {
        bool isWon = (bool)test.Expected["realizable"]!;
        var (mode, peer) = bench.Best(
            Modes,
            options => ["abssynthe", .. options, bench.PathOf(test.Model)],
            run => run.ExitCode == (isWon ? Realizable : Unrealizable)
        );
        var own = bench.TimeInterlock(test.Arguments);
        return own.Output is null || own.ExitCode == (isWon ? 0 : 1)
            ? new Duel(Path.GetFileNameWithoutExtension(test.Model), peer, own, mode).Logged()
            : throw new InvalidDataException($"the verdict is wrong on {test.Model}");
    }
}
