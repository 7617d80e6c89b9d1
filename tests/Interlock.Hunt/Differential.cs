using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using Interlock.Tests.Support;
using Xunit;
using Xunit.Sdk;

namespace Interlock.Hunt;

/// <summary>Runs the random tests on fresh seeds, each for an equal share of the time, and shrinks what fails.</summary>
internal static class Differential
{
    private const string Findings = "artifacts/hunt";
    private const int MostFindingsEach = 3;

    private static readonly TimeSpan ForShrinking = TimeSpan.FromMinutes(1);

    public static int Hunt(TimeSpan length, string part)
    {
        var tests = Tests().Where(test => test.Name.Contains(part, StringComparison.OrdinalIgnoreCase)).ToList();
        for (
            var clock = Stopwatch.StartNew();
            clock.Elapsed < length
                && tests.Where(test => test.Failures < MostFindingsEach).MinBy(test => test.Spent.Elapsed) is { } next;

        )
        {
            next.Spent.Start();
            var trial = new Trial(Random.Shared.Next()).Run(next.Run);
            next.Spent.Stop();
            next.Seeds++;
            if (trial.Failure is not null)
            {
                next.Failures++;
                Console.WriteLine($"{next.Name} fails: {Save(next, trial.Shrink(next.Run, ForShrinking))}");
            }
        }

        tests.ForEach(test => Console.WriteLine($"{test.Seeds, 9:N0} seeds, {test.Failures} failed: {test.Name}"));
        Console.WriteLine(
            $"{tests.Sum(test => test.Seeds):N0} seeds of {tests.Count} tests, {tests.Sum(test => test.Failures)} failed"
        );
        return tests.Count > 0 && tests.TrueForAll(test => test.Failures == 0) ? 0 : 1;
    }

    public static int Replay(string file)
    {
        string[] lines = File.ReadAllLines(file);
        int[] numbers =
        [
            .. lines[1]
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => int.Parse(word, CultureInfo.InvariantCulture)),
        ];
        var trial = new Trial(numbers[0], numbers[1..]).Run(Tests().First(test => test.Name == lines[0]).Run);
        Console.WriteLine(trial.Failure is null ? "it passes" : $"{trial.Text}\n{trial.Failure}");
        return trial.Failure is null ? 0 : 1;
    }

    private static string Save(Test test, Trial trial)
    {
        string path = Path.Combine(Directory.CreateDirectory(Findings).FullName, $"{trial.Seed}.txt");
        File.WriteAllText(
            path,
            $"{test.Name}\n{trial.Seed} {string.Join(' ', trial.Choices)}\n\n{trial.Text}\n\n{trial.Failure}\n"
        );
        return path;
    }

    private static IEnumerable<Test> Tests()
    {
        foreach (
            var method in typeof(Trial)
                .Assembly.GetTypes()
                .SelectMany(type => type.GetMethods())
                .Where(method => method.IsDefined(typeof(HuntedAttribute)))
        )
        {
            if (method.GetCustomAttribute<FactAttribute>()!.Skip is { } reason)
            {
                Console.WriteLine($"left out, since {reason}: {method.Name}");
                continue;
            }

            foreach (
                object[] row in method
                    .GetCustomAttributes<DataAttribute>()
                    .SelectMany(data => data.GetData(method))
                    .DefaultIfEmpty([])
            )
            {
                yield return new Test($"{method.DeclaringType!.Name}.{method.Name}({string.Join(", ", row)})", () =>
                    Invoke(method, row)
                );
            }
        }
    }

    private static void Invoke(MethodInfo method, object[] arguments)
    {
        object tests = Activator.CreateInstance(method.DeclaringType!)!;
        using var disposing = tests as IDisposable;
        (method.Invoke(tests, BindingFlags.DoNotWrapExceptions, null, arguments, null) as Task)
            ?.GetAwaiter()
            .GetResult();
    }

    private sealed record Test(string Name, Action Run)
    {
        public Stopwatch Spent { get; } = new();

        public int Seeds { get; set; }

        public int Failures { get; set; }
    }
}
