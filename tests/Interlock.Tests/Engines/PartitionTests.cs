using Interlock.Core;
using Interlock.Engines.Explicit.Partitioning;
using Interlock.Tests.Languages.Promela;

namespace Interlock.Tests.Engines;

/// <summary>The partitioned search in one process, with a model of its own for each partition.</summary>
public sealed class PartitionTests
{
    [Fact]
    [Hunted]
    public async Task Partitions_agree_with_one_search_on_random_programs()
    {
        string all = "";
        foreach (int seed in Dice.Seeds(40))
        {
            Dice dice = new(seed);
            RandomProgram program = new(dice, hasAssertions: true, isLoose: seed % 2 == 0);
            string text = $"{program.Text}ltl safe {{ [] ({program.Formula(0, mayCountSteps: false)}) }}";
            if (Pml.Parse(text).Explore(Smv.Limits with { MaxStates = 30_000 }).States is not { } states)
            {
                continue;
            }

            Assert.Equal(
                states,
                (
                    await Search(
                        () => Models.Parse(text, "model.pml", new LoadOptions { Formulas = [] }),
                        1 + (seed % 5)
                    )
                ).States
            );
            foreach (
                string[] names in (string[][])
                    [
                        ["assertions", "deadlock"],
                        ["safe"],
                    ]
            )
            {
                string letters = (await Search(() => Pml.Parse(text, names), 2 + (seed % 3))).Letters();
                Assert.Equal($"seed {seed}: {Pml.Check(text, names).Letters()}", $"seed {seed}: {letters}");
                all += letters;
            }
        }

        Assert.All("hf", letter => Assert.Contains(letter, all));
    }

    [Fact]
    public async Task A_layout_that_one_partition_outgrows_is_widened_in_all()
    {
        const string Text =
            "short n; proctype Late() { assert(n < 0) } init { do :: n < 500 -> n++ :: n == 500 -> run Late(); run Late(); break od }";
        var report = await Search(() => Pml.Parse(Text), 3);
        Assert.Equal(
            ("fh", Pml.Check(Text).Results[0].Trace!.Steps.Count),
            (report.Letters(), report.Results[0].Trace!.Steps.Count)
        );
    }

    [Fact]
    public async Task A_lost_batch_gives_no_verdict() =>
        await Assert.ThrowsAsync<EvidenceException>(() =>
            Search(() => Pml.Parse("byte n; init { do :: n++ od }"), 2, losesBatches: true)
        );

    [Fact]
    public void A_batch_gives_back_its_vectors()
    {
        Dice dice = new(1);
        foreach (int words in (int[])[1, 3, 32, 33, 200])
        {
            List<ulong[]> vectors =
            [
                .. Enumerable
                    .Range(0, 300)
                    .Select(i =>
                        Enumerable
                            .Range(0, words)
                            .Select(_ =>
                                i % 50 == 1 ? ulong.MaxValue
                                : dice.OneIn(words) ? (ulong)dice.Below(256) << (8 * dice.Below(8))
                                : 0
                            )
                            .ToArray()
                    ),
            ];
            StateBatch batch = new(words);
            vectors.ForEach(vector => batch.Add(vector));
            ReadOnlySpan<byte> rest = batch.Take();
            ulong[] read = new ulong[words];
            foreach (ulong[] vector in vectors)
            {
                rest = StateBatch.Next(rest, read);
                Assert.Equal(vector, read);
            }

            Assert.True(rest.IsEmpty);
        }
    }

    private static async Task<Report> Search(Func<Model> read, int count, bool losesBatches = false)
    {
        Budget budget = new(TimeSpan.FromMinutes(2));
        List<PartitionHost> hosts =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new PartitionHost(read().Design.GoalFor(new CheckOptions()), 1 + (i % 2), budget)),
        ];
        Task<PartitionReply> Ask(int index, PartitionRequest request) =>
            request.Order != PartitionCommand.Expand
                ? Task.FromResult(hosts[index].Answer(request, []).Reply)
                : new BatchSender(
                    () => Task.FromResult(hosts[index].Answer(request, [])),
                    (owner, batches) =>
                        Task.FromResult(
                            hosts[owner]
                                .Answer(new PartitionRequest(PartitionCommand.Absorb), losesBatches ? [] : batches)
                                .Reply
                        )
                ).Round();
        try
        {
            var outcome = await new PartitionedSearch(
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(index =>
                            (Func<PartitionRequest, Task<PartitionReply>>)(request => Ask(index, request))
                        ),
                ],
                budget
            ).Run();
            return read().Design.GoalFor(new CheckOptions()).Conclude(outcome, budget);
        }
        finally
        {
            hosts.ForEach(host => host.Dispose());
        }
    }
}
