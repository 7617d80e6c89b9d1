using System.Text;
using System.Text.RegularExpressions;
using SharpFuzz;

namespace Interlock.Hunt;

/// <summary>Makes what AFL++ needs to fuzz a <see cref="FuzzTarget"/>.</summary>
internal static partial class FuzzSetup
{
    // More and larger samples start with more coverage, and make each pass of the fuzzer slower.
    private const int MaxSampleBytes = 6_000;
    private const int MaxSamples = 150;

    /// <summary>A larger dictionary has rarer keywords, and each is tried less often.</summary>
    private const int MaxDictionaryWords = 400;

    private static readonly string[] InstrumentedAssemblies =
    [
        "Interlock.Core.dll",
        "Interlock.Languages.dll",
        "Interlock.Output.dll",
    ];

    /// <summary>Fills a folder with an instrumented copy of this program, a seed corpus, and a dictionary.</summary>
    public static void Prepare(string language, string folder, string[] sampleFolders)
    {
        string programFolder = Directory.CreateDirectory(Path.Combine(folder, "program")).FullName;
        string corpusFolder = Directory.CreateDirectory(Path.Combine(folder, "inputs")).FullName;
        CopyAndInstrumentProgram(programFolder);

        var samples = ReadSamples(language, sampleFolders);
        var smallSamples = samples.Where(bytes => bytes.Length is > 0 and <= MaxSampleBytes).Take(MaxSamples);
        List<byte[]> corpus = [.. BuiltInInputs.For(language).Select(Encoding.UTF8.GetBytes), .. smallSamples];
        foreach (var (index, bytes) in corpus.Index())
        {
            File.WriteAllBytes(Path.Combine(corpusFolder, $"{index}"), bytes);
        }

        var words = CommonestWords(corpus.Concat(samples));
        File.WriteAllLines(Path.Combine(folder, "words"), words.Select(word => $"\"{word}\""));
    }

    private static void CopyAndInstrumentProgram(string programFolder)
    {
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, Path.Combine(programFolder, Path.GetFileName(file)));
        }

        foreach (string assembly in InstrumentedAssemblies)
        {
            Fuzzer.Instrument(Path.Combine(programFolder, assembly), _ => true, Options.Value);
        }
    }

    private static List<byte[]> ReadSamples(string language, string[] sampleFolders)
    {
        var files = sampleFolders
            .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
            .Where(file => FuzzTarget.Extensions[language].Contains(Path.GetExtension(file)));
        return [.. files.Select(File.ReadAllBytes)];
    }

    /// <summary>The words that occur in the most inputs, which are likely to be the language's own.</summary>
    private static IEnumerable<string> CommonestWords(IEnumerable<byte[]> inputs) =>
        inputs
            .SelectMany(DistinctWordsOf)
            .CountBy(word => word)
            .OrderByDescending(wordCount => wordCount.Value)
            .Take(MaxDictionaryWords)
            .Select(wordCount => wordCount.Key);

    private static IEnumerable<string> DistinctWordsOf(byte[] input) =>
        Word().Matches(Encoding.Latin1.GetString(input)).Select(match => match.Value).Distinct();

    /// <summary>A name, a preprocessor directive, or an operator of two or three characters.</summary>
    [GeneratedRegex(@"#?[A-Za-z_]\w{1,20}|[-+*/<>=!&|:.?\[\]]{2,3}", RegexOptions.ECMAScript)]
    private static partial Regex Word();
}
