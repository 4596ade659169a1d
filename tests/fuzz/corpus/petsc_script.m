%Mat Object:
% Size = 2 2
% Nonzeros = 1
zzz = zeros(2,3);
zzz = [
1 1 4
2 2 0
];
