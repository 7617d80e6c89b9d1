using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using Interlock.Tests.Support;
using Xunit;
using Xunit.Sdk;

namespace Interlock.Hunt;

/// <summary>
/// Runs the tests with a <see cref="HuntedAttribute"/> on fresh seeds, each for an equal share of the time. What fails
/// is shrunk, and saved in a file that can be replayed.
/// </summary>
internal static class SeedHunt
{
    private const string FailureFolder = "artifacts/hunt";

    /// <summary>After this many, a test leaves its time to the others. More would likely show the same bug.</summary>
    private const int MaxFailuresPerTest = 3;

    /// <summary>Longer gives smaller failures, and leaves less time for new seeds.</summary>
    private static readonly TimeSpan ShrinkTimeLimit = TimeSpan.FromMinutes(1);

    /// <summary>Gives the exit code: 0 if some tests match the filter, and none fails.</summary>
    public static int Run(TimeSpan duration, string nameFilter)
    {
        var tests = FindTests()
            .Where(test => test.Name.Contains(nameFilter, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < duration)
        {
            var active = tests.Where(test => test.Failures < MaxFailuresPerTest);
            if (active.MinBy(test => test.TimeSpent.Elapsed) is not { } leastRun)
            {
                break;
            }

            RunOnFreshSeed(leastRun);
        }

        foreach (var test in tests)
        {
            Console.WriteLine($"{test.Seeds, 9:N0} seeds, {test.Failures} failed: {test.Name}");
        }

        int failures = tests.Sum(test => test.Failures);
        Console.WriteLine($"{tests.Sum(test => test.Seeds):N0} seeds of {tests.Count} tests, {failures} failed");
        return tests.Count > 0 && failures == 0 ? 0 : 1;
    }

    /// <summary>Runs a saved failure again, and gives the exit code: 0 if it now passes.</summary>
    public static int Replay(string file)
    {
        string[] lines = File.ReadAllLines(file);
        string[] words = lines[1].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        int[] numbers = Array.ConvertAll(words, word => int.Parse(word, CultureInfo.InvariantCulture));
        var saved = FindTests().First(test => test.Name == lines[0]);
        var trial = new Trial(seed: numbers[0], script: numbers[1..]).Run(saved.Run);
        if (trial.Failure is null)
        {
            Console.WriteLine("it passes");
            return 0;
        }

        Console.WriteLine($"{trial.ModelText}\n{trial.Failure}");
        return 1;
    }

    private static void RunOnFreshSeed(HuntedTest test)
    {
        test.TimeSpent.Start();
        var trial = new Trial(Random.Shared.Next()).Run(test.Run);
        test.TimeSpent.Stop();
        test.Seeds++;
        if (trial.Failure is not null)
        {
            test.Failures++;
            string path = SaveFailure(test, Shrinker.Shrink(trial, test.Run, ShrinkTimeLimit));
            Console.WriteLine($"{test.Name} fails: {path}");
        }
    }

    /// <summary>
    /// The first line names the test, and the second has the seed and the choices. The rest is only for the reader.
    /// </summary>
    private static string SaveFailure(HuntedTest test, Trial trial)
    {
        string path = Path.Combine(Directory.CreateDirectory(FailureFolder).FullName, $"{trial.Seed}.txt");
        string choices = string.Join(' ', trial.Choices);
        File.WriteAllText(path, $"{test.Name}\n{trial.Seed} {choices}\n\n{trial.ModelText}\n\n{trial.Failure}\n");
        return path;
    }

    /// <summary>One test for each fact, and for each row of a theory. It reports those that are skipped here.</summary>
    private static IEnumerable<HuntedTest> FindTests()
    {
        var methods = typeof(Trial).Assembly.GetTypes().SelectMany(type => type.GetMethods());
        foreach (var method in methods.Where(method => method.IsDefined(typeof(HuntedAttribute))))
        {
            if (method.GetCustomAttribute<FactAttribute>()!.Skip is { } reason)
            {
                Console.WriteLine($"left out, since {reason}: {method.Name}");
                continue;
            }

            var rows = method.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(method));
            foreach (object[] arguments in rows.DefaultIfEmpty([]))
            {
                string name = $"{method.DeclaringType!.Name}.{method.Name}({string.Join(", ", arguments)})";
                yield return new HuntedTest(name, () => Invoke(method, arguments));
            }
        }
    }

    /// <summary>Runs a test method as xUnit does: on a new instance, and to the end of its task.</summary>
    private static void Invoke(MethodInfo method, object[] arguments)
    {
        object instance = Activator.CreateInstance(method.DeclaringType!)!;
        using var disposable = instance as IDisposable;
        object? result = method.Invoke(instance, BindingFlags.DoNotWrapExceptions, binder: null, arguments, null);
        if (result is Task task)
        {
            task.GetAwaiter().GetResult();
        }
    }

    private sealed record HuntedTest(string Name, Action Run)
    {
        public Stopwatch TimeSpent { get; } = new();

        public int Seeds { get; set; }

        public int Failures { get; set; }
    }
}
