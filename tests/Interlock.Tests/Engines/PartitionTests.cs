using Interlock.Core;
using Interlock.Engines.Explicit.Partitioning;
using Interlock.Tests.Languages.Promela;

namespace Interlock.Tests.Engines;

/// <summary>The partitioned search in one process, with a model of its own for each partition.</summary>
public sealed class PartitionTests
{
    /// <summary>Each of these sets of properties is decided by one search for safety.</summary>
    private static readonly string[][] PropertySets =
    [
        ["assertions", "deadlock"],
        ["safe"],
    ];

    [Fact]
    [Hunted]
    public async Task Partitions_agree_with_one_search_on_random_programs()
    {
        string allVerdicts = "";
        foreach (int seed in Dice.Seeds(40))
        {
            Dice dice = new(seed);
            RandomProgram program = new(dice, hasAssertions: true, isLoose: seed % 2 == 0);
            string text = $"{program.Text}ltl safe {{ [] ({program.Formula(0, mayCountSteps: false)}) }}";
            if (Pml.Parse(text).Explore(Smv.Limits with { MaxStates = 30_000 }).States is not { } states)
            {
                continue;
            }

            LoadOptions noProperties = new() { Formulas = [] };
            var count = await Search(() => Models.Parse(text, "model.pml", noProperties), partitions: 1 + (seed % 5));
            Assert.Equal(states, count.States);

            foreach (string[] properties in PropertySets)
            {
                var report = await Search(() => Pml.Parse(text, properties), partitions: 2 + (seed % 3));
                string verdicts = report.VerdictLetters();
                Assert.Equal(
                    $"seed {seed}: {Pml.Check(text, properties).VerdictLetters()}",
                    $"seed {seed}: {verdicts}"
                );
                allVerdicts += verdicts;
            }
        }

        // Some properties hold, and some fail.
        Assert.Contains('h', allVerdicts);
        Assert.Contains('f', allVerdicts);
    }

    [Fact]
    public async Task A_layout_that_one_partition_outgrows_is_widened_in_all()
    {
        const string Text =
            "short n; proctype Late() { assert(n < 0) } "
            + "init { do :: n < 500 -> n++ :: n == 500 -> run Late(); run Late(); break od }";
        var report = await Search(() => Pml.Parse(Text), partitions: 3);
        Assert.Equal("fh", report.VerdictLetters());
        Assert.Equal(Pml.Check(Text).Results[0].Trace!.Steps.Count, report.Results[0].Trace!.Steps.Count);
    }

    [Fact]
    public async Task A_lost_batch_gives_no_verdict() =>
        await Assert.ThrowsAsync<EvidenceException>(() =>
            Search(() => Pml.Parse("byte n; init { do :: n++ od }"), partitions: 2, losesBatches: true)
        );

    [Fact]
    public void A_batch_gives_back_its_vectors()
    {
        Dice dice = new(1);

        // From 32 words on, two changed bytes can lie further apart than one byte can say.
        foreach (int words in (int[])[1, 3, 32, 33, 200])
        {
            List<ulong[]> vectors = [];
            StateBatch batch = new(words);
            for (int i = 0; i < 300; i++)
            {
                ulong[] vector =
                    i % 50 == 1 ? [.. Enumerable.Repeat(ulong.MaxValue, words)] : SparseVector(dice, words);
                vectors.Add(vector);
                batch.Add(vector);
            }

            ReadOnlySpan<byte> rest = batch.TakeBytes();
            ulong[] decoded = new ulong[words];
            foreach (ulong[] vector in vectors)
            {
                rest = StateBatch.ReadNext(rest, decoded);
                Assert.Equal(vector, decoded);
            }

            Assert.True(rest.IsEmpty);
        }
    }

    /// <summary>A vector with one random byte on average, and zeros elsewhere.</summary>
    private static ulong[] SparseVector(Dice dice, int words)
    {
        ulong[] vector = new ulong[words];
        for (int word = 0; word < words; word++)
        {
            if (dice.OneIn(words))
            {
                vector[word] = (ulong)dice.Below(256) << (8 * dice.Below(8));
            }
        }

        return vector;
    }

    /// <summary>Runs a partitioned search with direct calls in place of a network.</summary>
    private static async Task<Report> Search(Func<Model> readModel, int partitions, bool losesBatches = false)
    {
        Budget budget = new(TimeSpan.FromMinutes(2));
        List<PartitionHost> hosts = [];
        for (int index = 0; index < partitions; index++)
        {
            hosts.Add(new PartitionHost(ReadGoal(), threads: 1 + (index % 2), budget));
        }

        try
        {
            var outcome = await new PartitionedSearch(hosts.ConvertAll(ConnectTo), budget).Run();
            return Reports.From(ReadGoal().Conclude(outcome, budget));
        }
        finally
        {
            foreach (var host in hosts)
            {
                host.Dispose();
            }
        }

        PartitionedGoal ReadGoal() => readModel().Design.GoalFor(new CheckOptions());

        Func<PartitionRequest, Task<PartitionReply>> ConnectTo(PartitionHost host) => request => Ask(host, request);

        Task<PartitionReply> Ask(PartitionHost host, PartitionRequest request)
        {
            if (request.Order != PartitionCommand.Expand)
            {
                return Task.FromResult(host.Answer(request, []).Reply);
            }

            BatchSender sender = new(() => Task.FromResult(host.Answer(request, [])), Deliver);
            return sender.RunRound();
        }

        Task<PartitionReply> Deliver(int owner, byte[][] batches)
        {
            PartitionRequest absorb = new(PartitionCommand.Absorb);
            return Task.FromResult(hosts[owner].Answer(absorb, losesBatches ? [] : batches).Reply);
        }
    }
}
