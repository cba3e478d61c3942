attribute vec2 position;
attribute vec2 texel;
varying vec2 at;

void main() {
    at = texel;
    gl_Position = vec4(position, 0.0, 1.0);
}
