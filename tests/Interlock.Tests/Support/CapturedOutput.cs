using System.Text;

namespace Interlock.Tests.Support;

/// <summary>A stream that can be read as text while another thread writes it.</summary>
internal sealed class CapturedOutput : MemoryStream
{
    private readonly Lock _lock = new();

    public override void Write(byte[] buffer, int offset, int count)
    {
        lock (_lock)
        {
            base.Write(buffer, offset, count);
        }
    }

    public override string ToString()
    {
        lock (_lock)
        {
            return Encoding.UTF8.GetString(ToArray());
        }
    }
}
