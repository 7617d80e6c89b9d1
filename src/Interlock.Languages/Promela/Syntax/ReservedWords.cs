using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>Reports a reserved word that is used as a name, once: its later uses are the same mistake.</summary>
internal sealed class ReservedWords
{
    private readonly Dictionary<string, string> _wordsByMessage = PromelaTokens.Keywords.ToDictionary(MessageOf);
    private readonly HashSet<string> _misused = [];

    public static InputException Misuse(Token word) =>
        new(DiagnosticCode.Syntax, word.Place, MessageOf(word.Text), "choose another name");

    /// <summary>Records a syntax error in some tokens, and is false if it follows from an earlier misuse.</summary>
    public bool ShouldReport(Diagnostic error, IEnumerable<Token> tokens)
    {
        if (_wordsByMessage.TryGetValue(error.Message, out string? word))
        {
            return _misused.Add(word);
        }

        return !tokens.Any(token => _misused.Contains(token.Text));
    }

    private static string MessageOf(string word) => $"expected a name, but '{word}' is a reserved word";
}
