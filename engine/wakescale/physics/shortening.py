"""Shortening a model so that its boundary layer in a cavitation tunnel is the ship's, to scale."""


def shortened_length(length: float, speed: float, tunnel_speed: float, scale: float) -> float:
    """l = L_S (V_tunnel/V_S)^0.111 λ^−1.111 in m, from m and m/s.

    Johannsen (1992), as given by the 26th ITTC's committee on wake field scaling, 8.3.3.
    """
    return float(length * (tunnel_speed / speed) ** 0.111 * scale**-1.111)
