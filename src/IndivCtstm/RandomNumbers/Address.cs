using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using IndivCtstm.Vectors;

namespace IndivCtstm.RandomNumbers;

/// <summary>
/// Names a random number by what it is for, so that it does not depend on the order of work. Each step is the SplitMix64
/// finaliser (Steele, Lea and Flood 2014).
/// </summary>
internal readonly struct Address(ulong bits)
{
    private const ulong Step = 0x9E3779B97F4A7C15, FirstMix = 0xBF58476D1CE4E5B9, SecondMix = 0x94D049BB133111EB;
    private const ulong One = 0x3FF0_0000_0000_0000;
    private const double NearlyOne = 1 - (1.0 / (1L << 53));

    public ulong Bits { get; } = bits;

    /// <summary>A uniform draw, strictly between 0 and 1.</summary>
    public double Uniform => BitConverter.UInt64BitsToDouble((Bits >> 12) | One) - NearlyOne;

    public static Address Of(long seed) => new Address(0).Then(seed);

    [MethodImpl(Simd.Inline)]
    public Address Then(long part)
    {
        ulong x = Bits + (((ulong)part + 1) * Step);
        x = (x ^ (x >> 30)) * FirstMix;
        x = (x ^ (x >> 27)) * SecondMix;
        return new(x ^ (x >> 31));
    }

    /// <summary>Turns each of some parts, padding included, into the uniform draw of the address that it leads to.</summary>
    [MethodImpl(Simd.Apart)]
    public unsafe double* Uniforms(long* parts, int count)
    {
        // Narrower vectors have no product of 64-bit numbers.
        for (nint i = 0; Simd.IsWide && i < count; i += Wide.Count)
        {
            Vector512<ulong> x = Vector512.Create(Bits + Step) + (Vector512.Load((ulong*)parts + i) * Step);
            x = (x ^ (x >>> 30)) * FirstMix;
            x = (x ^ (x >>> 27)) * SecondMix;
            ((((x ^ (x >>> 31)) >>> 12) | Vector512.Create(One)).AsDouble() - Vector512.Create(NearlyOne)).Store((double*)parts + i);
        }

        Address local = this;
        for (nint i = 0; !Simd.IsWide && i < Simd.Padded(count); i++)
        {
            ((double*)parts)[i] = local.Then(parts[i]).Uniform;
        }

        return (double*)parts;
    }

    public Address Then(string name)
    {
        Address address = Then(name.Length);
        foreach (char letter in name)
        {
            address = address.Then(letter);
        }

        return address;
    }
}

/// <summary>The stream of uniform numbers under one address, in the form that MathNet's samplers take.</summary>
internal sealed class AddressedRandom() : Random(0)
{
    private Address address;
    private long used;

    public AddressedRandom Restart(Address at)
    {
        (address, used) = (at, 0);
        return this;
    }

    public override double NextDouble() => Sample();

    protected override double Sample() => address.Then(used++).Uniform;
}
