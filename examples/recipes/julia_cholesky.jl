# Julia's cholesky under its own order and under Terrace's, on a 2D and a 3D grid.
# Usage: julia julia_cholesky.jl /path/to/libterrace_c.so
using LinearAlgebra, SparseArrays

const library = ARGS[1]

function terrace_order(A::SparseMatrixCSC{<:Any,Int64})
    options = zeros(Int32, 16)  # A terrace_options.
    options[1] = 3  # The preset auto.
    options[3] = 1  # Indices count from 1.
    order = Vector{Int64}(undef, size(A, 1))
    message = zeros(UInt8, 256)
    status = @ccall library.terrace_order_64("levelnd"::Cstring, size(A, 1)::Int64, A.colptr::Ptr{Int64},
        A.rowval::Ptr{Int64}, C_NULL::Ptr{Int64}, 0::Int64, C_NULL::Ptr{Int64}, options::Ptr{Int32},
        order::Ptr{Int64}, message::Ptr{UInt8})::Cint
    status == 0 || error(String(message[1:findfirst(iszero, message)-1]))
    return order
end

function grid(side, dimension)
    line = spdiagm(-1 => fill(-1.0, side - 1), 0 => fill(2.0, side), 1 => fill(-1.0, side - 1))
    one(power) = sparse(1.0I, side^power, side^power)
    return sum(kron(one(axis - 1), line, one(dimension - axis)) for axis in 1:dimension)
end

# The first, tiny grid only compiles the code.
for (side, dimension) in ((4, 2), (500, 2), (50, 3))
    A = grid(side, dimension)
    own = @timed cholesky(A)
    ours = @timed cholesky(A; perm=terrace_order(A))
    side > 4 && println("$(dimension)D: $(nnz(own.value)) entries in $(round(own.time; digits=2)) s, ",
        "and with Terrace $(nnz(ours.value)) in $(round(ours.time; digits=2)) s")
end
