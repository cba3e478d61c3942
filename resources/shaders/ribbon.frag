uniform float radius;
varying vec4 tint;
varying vec3 local;

void main() {
    float away = length(vec2(max(abs(local.x) - local.z, 0.0), local.y));
    gl_FragColor = vec4(tint.rgb, tint.a * clamp(radius + 0.5 - away, 0.0, 1.0));
}
