using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

// #include and __has_include. There is no search path: a name is relative to the file that has the directive, whether
// it is in quotes or in angle brackets.
internal sealed partial class Preprocessor
{
    /// <summary>Stops a file that includes itself.</summary>
    private const int MaxIncludeDepth = 64;

    /// <summary>Stops files that each include the next twice, which takes exponential time at a small depth.</summary>
    private const int MaxIncludes = 10_000;

    /// <summary>The full paths of the files that have said <c>#pragma once</c>.</summary>
    private readonly HashSet<string> _includedOnce = [];

    private int _includeCount;

    private static string ResolvePath(string name, SourceSpan directive) =>
        Path.Combine(Path.GetDirectoryName(directive.Source.Path) ?? "", name);

    /// <summary>The name that a text starts with, as in <c>"name"</c> or <c>&lt;name&gt;</c>; null if none.</summary>
    private static string? ParseFileName(string written)
    {
        if (written is not ['"' or '<', ..])
        {
            return null;
        }

        char closing = written[0] == '<' ? '>' : '"';
        int end = written.IndexOf(closing, 1);
        return end > 1 ? written[1..end] : null;
    }

    private bool CanInclude(string name, SourceSpan place)
    {
        string path = ResolvePath(name, place);
        if (!Files.Exists(path))
        {
            return false;
        }

        // The answer rests on the file, so it must be among those that go with the model to a worker.
        Files.Read(path, place);
        return true;
    }

    private void Include(PreprocessorToken directive, List<PreprocessorToken> operands, List<PreprocessorToken>? output)
    {
        if (output is null)
        {
            throw directive.Error("#include cannot stand among a macro's arguments", "is a ')' missing above?");
        }

        bool isComputed = operands is [{ IsIdentifier: true }, ..];
        var words = isComputed ? PreprocessorToken.Trim(_macros.Expand(operands)) : operands;
        if (ParseFileName(PreprocessorToken.TextOf(words)) is not { } name)
        {
            throw directive.Error("#include needs a file's name in double quotes");
        }

        CountInclude(words[0]);
        var file = Files.Read(ResolvePath(name, directive.Place), words[0].Place);
        if (!_includedOnce.Contains(Path.GetFullPath(file.Path)))
        {
            _builtIn.IncludeLevel++;
            ReadFile(file, output);
            _builtIn.IncludeLevel--;
        }
    }

    private void CountInclude(PreprocessorToken fileName)
    {
        if (_builtIn.IncludeLevel >= MaxIncludeDepth || _includeCount >= MaxIncludes)
        {
            string message = $"includes go more than {MaxIncludeDepth} deep, or number more than {MaxIncludes:N0}";
            throw fileName.Error(message, "does a file include itself?");
        }

        _includeCount++;
    }
}
