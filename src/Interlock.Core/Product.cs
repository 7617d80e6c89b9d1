namespace Interlock.Core;

/// <summary>What Interlock says of itself in its output.</summary>
internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);
}
