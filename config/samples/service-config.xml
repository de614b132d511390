<?xml version="1.0" encoding="UTF-8"?>
<!-- Settings for the whole service (TS 24.484 8.4). Times are XML durations: PT30S is 30 seconds. -->
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="mcptt.example.org">
    <on-network>
      <!-- For each of these three, PT0S means no limit. -->
      <private-call>
        <!-- A call with floor control ends when nobody has talked for this long (T4). -->
        <hang-time>PT30S</hang-time>
        <max-duration-with-floor-control>PT1H</max-duration-with-floor-control>
        <max-duration-without-floor-control>PT1H</max-duration-without-floor-control>
      </private-call>
      <num-levels-priority-hierarchy>256</num-levels-priority-hierarchy>
      <!-- The floor is revoked from someone who talks for this long (T2). -->
      <transmit-time><time-limit>PT30S</time-limit></transmit-time>
      <!-- With 0, a request for a taken floor is denied instead of queued. -->
      <floor-control-queue><depth>1</depth></floor-control-queue>
      <!-- TS 24.380 clause 11. The schema demands all of them; mcpttd reads T1, T3, T7, T8, T20, C7 and C20. -->
      <fc-timers-counters>
        <T1-end-of-rtp-media>PT4S</T1-end-of-rtp-media>
        <T3-stop-talking-grace>PT3S</T3-stop-talking-grace>
        <T7-floor-idle>PT1S</T7-floor-idle>
        <T8-floor-revoke>PT1S</T8-floor-revoke>
        <T11-end-of-RTP-dual>PT4S</T11-end-of-RTP-dual>
        <T12-stop-talking-dual>PT30S</T12-stop-talking-dual>
        <T15-conversation>PT30S</T15-conversation>
        <T16-map-group-to-bearer>PT0.5S</T16-map-group-to-bearer>
        <T17-unmap-group-to-bearer>PT0.2S</T17-unmap-group-to-bearer>
        <T20-floor-granted>PT1S</T20-floor-granted>
        <T55-connect>PT2S</T55-connect>
        <T56-disconnect>PT2S</T56-disconnect>
        <C7-floor-idle>10</C7-floor-idle>
        <C17-unmap-group-to-bearer>3</C17-unmap-group-to-bearer>
        <C20-floor-granted>3</C20-floor-granted>
        <C55-connect>3</C55-connect>
        <C56-disconnect>3</C56-disconnect>
      </fc-timers-counters>
      <!-- With true, the server serves only clients that encrypt, or sign, their XML bodies. -->
      <signalling-protection>
        <confidentiality-protection>false</confidentiality-protection>
        <integrity-protection>false</integrity-protection>
      </signalling-protection>
      <!-- Values of the Resource-Priority header (RFC 8101). -->
      <emergency-resource-priority>
        <resource-priority-namespace>mcpttp</resource-priority-namespace>
        <resource-priority-priority>15</resource-priority-priority>
      </emergency-resource-priority>
      <imminent-peril-resource-priority>
        <resource-priority-namespace>mcpttp</resource-priority-namespace>
        <resource-priority-priority>8</resource-priority-priority>
      </imminent-peril-resource-priority>
      <normal-resource-priority>
        <resource-priority-namespace>mcpttp</resource-priority-namespace>
        <resource-priority-priority>4</resource-priority-priority>
      </normal-resource-priority>
      <anyExt>
        <functional-alias-list>
          <!-- One holder at a time, from whom it can be taken over. -->
          <functional-alias-entry>
            <functional-alias>sip:dispatcher-north@mcptt.example.org</functional-alias>
            <max-simultaneous-activations>1</max-simultaneous-activations>
            <allow-takeover>true</allow-takeover>
            <mcptt-user-list>
              <entry><uri-entry>sip:alice@mcptt.example.org</uri-entry></entry>
              <entry><uri-entry>sip:bob@mcptt.example.org</uri-entry></entry>
              <entry><uri-entry>sip:carol@mcptt.example.org</uri-entry></entry>
            </mcptt-user-list>
          </functional-alias-entry>
          <!-- Several holders. mcpttd.toml says which of them gets a call. -->
          <functional-alias-entry>
            <functional-alias>sip:medic@mcptt.example.org</functional-alias>
            <max-simultaneous-activations>10</max-simultaneous-activations>
            <allow-takeover>false</allow-takeover>
            <mcptt-user-list>
              <entry><uri-entry>sip:bob@mcptt.example.org</uri-entry></entry>
              <entry><uri-entry>sip:carol@mcptt.example.org</uri-entry></entry>
            </mcptt-user-list>
          </functional-alias-entry>
        </functional-alias-list>
        <max-immediate-forwardings>3</max-immediate-forwardings>
      </anyExt>
    </on-network>
  </service-configuration-params>
</service-configuration-info>
